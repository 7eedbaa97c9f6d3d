using Ratebook.Core;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Measures;

/// <summary>The loss ratio method: from premiums and losses by period to the overall change of rates.</summary>
internal static class IndicationExhibit
{
    /// <param name="given">Each period's premium, losses and factors.</param>
    /// <param name="assumptions">What is stated.</param>
    /// <param name="loadings">Stand for what is not.</param>
    /// <param name="years">The years at risk, each of which bears the fixed expense of the loadings.</param>
    public static Indication Of(
        IEnumerable<IndicationPeriod> given,
        IndicationSpec assumptions,
        Loadings loadings,
        double years
    )
    {
        ReviewRules.Check(assumptions);
        var periods = given.Select(period => Projected(period, 1 + assumptions.Handling)).ToList();
        var total = Total(periods, 1 + assumptions.Handling);
        InputException.Unless(total.ProjectedPremium > 0, "An indication needs premiums above 0.", "policies.premium");

        var result = new Indication
        {
            Periods = { periods },
            Total = total,
            LossRatio = total.LossRatio,
            Safety = assumptions.HasProfit ? 0 : loadings.Safety,
            Profit = assumptions.Profit,
            FixedExpense = assumptions.HasFixedExpense
                ? assumptions.FixedExpense
                : loadings.FixedExpense * years / total.ProjectedPremium,
            VariableExpense = assumptions.HasVariableExpense
                ? assumptions.VariableExpense
                : loadings.VariableExpense + loadings.Commission,
        };
        var permissible = 1 - result.VariableExpense - result.Profit;
        InputException.Unless(
            permissible > 0,
            "The variable expense and the profit take the whole premium.",
            "indication"
        );
        result.Change = (((result.LossRatio * (1 + result.Safety)) + result.FixedExpense) / permissible) - 1;
        return result;
    }

    private static IndicationPeriod Projected(IndicationPeriod given, double handling)
    {
        var period = new IndicationPeriod(given)
        {
            OnLevel = given.HasOnLevel ? given.OnLevel : 1,
            PremiumTrend = given.HasPremiumTrend ? given.PremiumTrend : 1,
            Development = given.HasDevelopment ? given.Development : 1,
            LossTrend = given.HasLossTrend ? given.LossTrend : 1,
            Handling = handling,
        };
        double[] factors = [period.OnLevel, period.PremiumTrend, period.Development, period.LossTrend];
        InputException.Unless(
            factors.All(factor => factor is > 0 and < double.MaxValue)
                && double.IsFinite(period.Premium + period.Losses),
            $"The period {Wording.Quoted(period.Period)} needs a premium, losses, and factors above 0.",
            "periods"
        );
        period.ProjectedPremium = period.Premium * period.OnLevel * period.PremiumTrend;
        period.ProjectedLosses = period.Losses * period.Development * period.LossTrend * handling;
        period.ClearLossRatio();
        Optional.Set(period.ProjectedLosses / period.ProjectedPremium, ratio => period.LossRatio = ratio);
        return period;
    }

    private static IndicationPeriod Total(List<IndicationPeriod> periods, double handling)
    {
        var premium = periods.Sum(period => period.Premium);
        var onLevel = periods.Sum(period => period.Premium * period.OnLevel);
        var losses = periods.Sum(period => period.Losses);
        var developed = periods.Sum(period => period.Losses * period.Development);
        var sums = new IndicationPeriod
        {
            Period = "all",
            Premium = premium,
            OnLevel = FactorOf(onLevel, premium),
            PremiumTrend = FactorOf(periods.Sum(period => period.ProjectedPremium), onLevel),
            Losses = losses,
            Development = FactorOf(developed, losses),
            LossTrend = FactorOf(periods.Sum(period => period.ProjectedLosses) / handling, developed),
        };
        return Projected(sums, handling);
    }

    public static double FactorOf(double after, double before) => before > 0 ? after / before : 1;
}
