using System.Collections.Immutable;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Quotation;

/// <summary>The names under which a risk may give the driver's record.</summary>
internal sealed record HistoryColumns(string Years, string Claims, string Expected = HistoryColumns.StandardExpected)
{
    public const string StandardYears = "history_years";
    public const string StandardClaims = "history_claims";
    public const string StandardExpected = "history_expected";
    public const string StandardLevel = "bonus_malus_level";

    /// <summary>Serves with any tariff, and with the first cover of a product.</summary>
    public static HistoryColumns Standard { get; } = new(StandardYears, StandardClaims);

    public string[] Names => [Years, Claims, Expected];

    /// <summary>A windscreen claim says little about liability, so each further cover has a record of its own.</summary>
    public static string PrefixOf(string cover) => $"{cover}_";

    public static HistoryColumns After(string prefix) =>
        new(prefix + StandardYears, prefix + StandardClaims, prefix + StandardExpected);

    /// <summary>Those of the tariff's portfolio, if it had any, and then the standard ones.</summary>
    public static ImmutableArray<HistoryColumns> Of(Tariff tariff) =>
        tariff.HistoryYearsColumn.Length == 0
            ? [After(tariff.HistoryPrefix)]
            : [new HistoryColumns(tariff.HistoryYearsColumn, tariff.HistoryClaimsColumn), After(tariff.HistoryPrefix)];
}
