using System.ComponentModel;
using Ratebook.Core;
using Ratebook.Pricing;

namespace Ratebook.Rating.Pricing;

/// <summary>The running total of a price after each step, unrounded. <see cref="RatedRisk"/> gives a whole price.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Premium(
    double Moderate,
    double Extreme,
    double Risk,
    double WithSafety,
    double WithFixed,
    double WithVariable,
    double WithCommission,
    double WithMinimum,
    double Total
)
{
    public double Pure => Moderate + Extreme;

    /// <summary>Prices a cover, given the product of its class and bonus-malus factors.</summary>
    public static Premium Of(RateCard card, AnnualRate rate, double exposure, double experience)
    {
        InputException.Unless(
            card.Product.IsPlain,
            "The tariff has rules, bounds or a scale, which need the whole risk. Price it with RatedRisk.",
            "tariff"
        );
        var price = card.Plan.Charge(rate.ToRiskRate(card.Plan), exposure, experience, bonusMalusFactor: 1);
        var runningTotals = new double[Loading.All.Length];
        var total = card.Product.Plan.Loadings.Apply(price.RiskPremium, runningTotals);
        var after = Loading.All.Zip(runningTotals).ToDictionary(step => step.First.Key, step => step.Second);
        return new Premium(
            price.Moderate,
            price.Extreme,
            price.RiskPremium,
            after["safety"],
            after["fixed_expense"],
            after["variable_expense"],
            after["commission"],
            after["minimum_premium"],
            total
        );
    }

    /// <summary>Rounds to the currency's smallest unit, halves away from zero.</summary>
    public static decimal Round(double amount, string currency) => Currency.Parse(currency).Round(amount);
}
