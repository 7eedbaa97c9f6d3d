using Ratebook.Pricing;

namespace Ratebook.Quotation;

/// <summary>One row's price, unrounded, or the reason that it has none. The factors are those of its first cover.</summary>
internal readonly record struct PricedRow(
    double Moderate,
    double Extreme,
    double ClassFactor,
    double BonusMalusFactor,
    double Total,
    string? Refusal = null
)
{
    /// <summary>Null for a refused row, and for a tariff that has only rating factors and loadings.</summary>
    public RowDetails? Details { get; init; }

    /// <summary>Of all covers, after any rules.</summary>
    public double RiskPremium { get; init; }

    public double Pure => Moderate + Extreme;

    public Outcome Outcome => Details?.Terms.Outcome ?? Outcome.Accept;

    /// <summary>Why a rule refers or declines the row; empty if none does.</summary>
    public string Reasons =>
        string.Join(
            "; ",
            Details?.Terms.Rules?.Where(rule => rule.Outcome != Outcome.Accept).Select(rule => rule.Reason) ?? []
        );

    /// <summary>The names of the discounts and loads that hold.</summary>
    public IEnumerable<string> FactorRules =>
        Details?.Terms.Rules?.Where(rule => rule.Outcome == Outcome.Accept).Select(rule => rule.Name) ?? [];

    /// <summary>Why the row has no total; null if it has one.</summary>
    public string? WhyUnpriced => Outcome == Outcome.Decline ? $"Declined: {Reasons}." : Refusal;

    public static PricedRow Refused(string? reason) =>
        new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, reason);

    /// <summary>That is no fault of the row, so it has no refusal.</summary>
    public static PricedRow Declined(in PolicyTerms terms) =>
        Refused(reason: null) with
        {
            Details = new RowDetails(terms, [], [], Unbounded: double.NaN, ScaleLevel: null),
        };
}

/// <summary>What lies behind a row's total.</summary>
/// <param name="Terms">The rules that hold, and the rest of the policy.</param>
/// <param name="PurePremiums">By cover; 0 for one that is not held.</param>
/// <param name="RiskPremiums">The same with the class and bonus-malus factors.</param>
/// <param name="Unbounded">The total before the bounds on a renewal.</param>
/// <param name="ScaleLevel">The driver's level in the first cover.</param>
internal sealed record RowDetails(
    PolicyTerms Terms,
    double[] PurePremiums,
    double[] RiskPremiums,
    double Unbounded,
    int? ScaleLevel
);

/// <summary>One row's expected claims, or the reason that it has none.</summary>
internal readonly record struct ForecastRow(ClaimForecast Claims, string? Refusal = null)
{
    public static ForecastRow Refused(string reason) => new(new ClaimForecast(double.NaN, double.NaN), reason);
}
