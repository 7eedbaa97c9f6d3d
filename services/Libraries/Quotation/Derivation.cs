using System.Collections.Immutable;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>What the rows of a table are, which decides how strictly their options are read.</summary>
internal enum RowsAre
{
    /// <summary>Risks to be sold a policy.</summary>
    Quotes,

    /// <summary>Policies to be priced as they stand. One may have an option that is no longer on sale.</summary>
    Portfolio,

    /// <summary>Policies whose rates are set against their claims as recorded.</summary>
    Experience,
}

/// <summary>
/// Works out a value from what a risk gives. Fields and rules read it as a column of its name. Where there is no value,
/// the text is the reason behind a mark, so that no field knows it and the row is refused for that reason.
/// </summary>
internal abstract class Derivation(string name, IEnumerable<string> columns)
{
    private const char ProblemMark = '\u001A';

    public string Name => name;

    /// <summary>What a risk gives for it.</summary>
    public ImmutableArray<string> Columns { get; } = [.. columns];

    public static Derivation Of(DerivedField field, bool endsOnStartDate) =>
        field.Lookup is null ? new YearsBetween(field, endsOnStartDate) : new LookupDerivation(field);

    /// <summary>Why a derived text is no value; null if it is one.</summary>
    public static string? ProblemIn(string text) => text.StartsWith(ProblemMark) ? text[1..] : null;

    /// <summary>The value for a single quote; null if the risk lacks a column.</summary>
    public abstract string? Derive(RiskTexts texts);

    /// <summary>The values for a table.</summary>
    public abstract ComputedCells Derive(Table table, RowsAre rows);

    /// <summary>What may be doubtful about a row's value.</summary>
    public virtual IEnumerable<RowCheck> Checks(Table table) => [];

    protected static string Problem(string reason) => ProblemMark + reason;
}
