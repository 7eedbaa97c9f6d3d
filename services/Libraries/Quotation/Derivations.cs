using System.Collections.Concurrent;
using System.Collections.Immutable;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A tariff's derived values, found by any spelling of their names.</summary>
internal sealed class Derivations(IEnumerable<Derivation> items)
{
    // Only a tariff's own names are asked for, so this stays small.
    private readonly ConcurrentDictionary<string, Derivation?> bySpelling = [];

    public ImmutableArray<Derivation> All { get; } = [.. items];

    /// <summary>Those that a tariff lists, and the choices among the options of these fields.</summary>
    public static Derivations Of(Tariff tariff, IEnumerable<RatingField> optionFields)
    {
        var derived = tariff.Derived.Select(field => Read(tariff, field));
        var choices = optionFields.Where(field => field.Option is not null).Select(field => new OptionChoice(field));
        var derivations = new Derivations([.. derived, .. choices]);
        tariff.Require(
            derivations.All.DistinctBy(each => Cells.NameKey(each.Name)).Count() == derivations.All.Length,
            "two derived fields or options have one name"
        );
        return derivations;
    }

    public Derivation? Find(string name) => All.IsEmpty ? null : bySpelling.GetOrAdd(name, Search, All);

    /// <summary>What a risk gives for a column, which is the column itself unless it is derived.</summary>
    public ImmutableArray<string> InputsOf(string column) => Find(column)?.Columns ?? [column];

    /// <summary>The table with a column for each derived value. Only those that are used get computed.</summary>
    public Table AddTo(Table table, RowsAre rows) =>
        All.Aggregate(table, (result, each) => result.With(each.Name, () => each.Derive(table.AsRead, rows)));

    private static Derivation? Search(string name, ImmutableArray<Derivation> all) =>
        all.FirstOrDefault(each => Cells.NameKey(each.Name) == Cells.NameKey(name));

    private static Derivation Read(Tariff tariff, DerivedField field)
    {
        var hasNames = field.Columns.Append(field.Name).All(name => Cells.NameKey(name).Length > 0);
        tariff.Require(
            hasNames && field.Columns.Count == (field.Lookup is null ? 2 : 1),
            $"the derived field {Wording.Quoted(field.Name)} needs a name, and a column of keys or two columns of dates"
        );
        var advances = tariff.AllFields().Any(reader => reader.Advances && reader.Reads(field.Name));
        return Derivation.Of(field, advances || YearsBetween.NamesTheStart(field.Columns[^1], tariff.StartColumn));
    }
}
