using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Pricing;

/// <summary>One row's price, or the reason that it has none.</summary>
public readonly record struct RowPrice(
    double Moderate,
    double Extreme,
    double ClassFactor,
    double BonusMalusFactor,
    double Total,
    string? Refusal
)
{
    public double Pure => Moderate + Extreme;

    private RowDetails? Details { get; init; }

    internal static RowPrice Of(PricedRow row) =>
        new(row.Moderate, row.Extreme, row.ClassFactor, row.BonusMalusFactor, row.Total, row.WhyUnpriced)
        {
            Details = row.Details,
        };

    internal PricedRow ToPricedRow() =>
        new(Moderate, Extreme, ClassFactor, BonusMalusFactor, Total, Details is null ? Refusal : null)
        {
            Details = Details,
        };
}

/// <summary>A file of risks: the tariff's fields and, if it has them, the length of cover and the driver's record.</summary>
public sealed class RiskFile
{
    public const string HistoryYears = HistoryColumns.StandardYears;
    public const string HistoryClaims = HistoryColumns.StandardClaims;

    /// <summary>If the table lacks the tariff's columns for the length of cover, those of the companion serve.</summary>
    public RiskFile(RateCard card, Table table, Tariff? companion = null)
    {
        card.RequirePremium();
        Card = card;
        Risks = new RiskTable(card.Product, table, companion is null ? null : new CoverColumns(companion));
    }

    public Table Table => Risks.Table;

    public RateCard Card { get; }

    public bool HasHistory => Risks.HasHistory;

    internal RiskTable Risks { get; }

    public static string ExposureColumn(Tariff tariff) =>
        new CoverColumns(tariff).OwnExposure ?? CoverColumns.StandardExposure;

    public IEnumerable<Notice> Warnings() => Risks.Warnings();

    /// <summary>A warning for the rows whose first day of cover, if the file has it, meets a condition.</summary>
    public IEnumerable<Notice> Starting(Func<DateOnly, bool> condition, string code, string what) =>
        Risks.Starting(condition).Notice(code, what);

    /// <summary>The risk classes that occur.</summary>
    public HashSet<string> Classes() => [.. Risks.Classes().Select(found => found.Class)];

    /// <summary>Prices every row, by default with the class factors of the fit.</summary>
    public RowPrice[] Price(Func<string, double>? classFactor = null, CancellationToken cancel = default) =>
        Array.ConvertAll(Risks.Price(classFactor is null ? null : (_, name) => classFactor(name), cancel), RowPrice.Of);
}
