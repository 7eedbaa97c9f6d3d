using System.Runtime.CompilerServices;
using Ratebook.Actuarial.BonusMalus;

namespace Ratebook.Pricing;

/// <summary>Measures a driver's record against the claims that a tariff expects during it.</summary>
internal static class Histories
{
    // The values of a risk with more variables than this are copied to the heap, not the stack.
    private const int MaxVariablesOnStack = 64;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WeighedHistory Weigh(
        this RatingPlan plan,
        BonusMalus rule,
        in Risk risk,
        in RiskRate rate,
        double classFactor
    )
    {
        var history = risk.History;
        var prior = plan.PriorOf(rule, rate, classFactor);
        var years = history.Years;
        if (history.Expected is { } stated)
        {
            years = stated / prior.Mean;
        }
        else if (rule.Basis == HistoryBasis.OwnYears && HasAdvancingVariable(plan))
        {
            years = ExpectedInThePast(plan, risk) / plan.RecordedFrequency(rate);
        }

        return new WeighedHistory(prior, years, history.Claims);
    }

    /// <summary>The gamma prior of the risk's frequency now.</summary>
    public static GammaPrior PriorOf(this RatingPlan plan, BonusMalus rule, in RiskRate rate, double classFactor)
    {
        var frequency = plan.RecordedFrequency(rate);
        return rule.PriorOf(rate, rule.Basis == HistoryBasis.OwnYears ? frequency * classFactor : frequency);
    }

    /// <summary>
    /// The claims a year that a record counts, before the class factor. Extreme claims that follow the risk say as much
    /// about a driver as moderate ones do.
    /// </summary>
    public static double RecordedFrequency(this RatingPlan plan, in RiskRate rate) =>
        rate.Frequency + (plan.ExtremeFollowsRisk ? rate.ExtremeFrequency : 0);

    /// <summary>The risk for a further year, after its cover has had so many claims.</summary>
    public static Risk Renewed(this RatingPlan plan, in Risk risk, in Price price, int claims)
    {
        var values = risk.Values.ToArray();
        Shift(plan, risk.Values.Span, Math.Round(risk.Term.Years, MidpointRounding.AwayFromZero), values);
        double? expected = null;
        if (plan.BonusMalus is { } rule && (risk.History.Expected is not null || rule.Basis == HistoryBasis.OwnYears))
        {
            var weighed = plan.Weigh(rule, risk, price.Rate, price.ClassFactor);
            expected = weighed.Expected + (weighed.Prior.Mean * risk.Term.Years);
        }

        var history = ClaimHistory.Observed(
            risk.History.Years + risk.Term.Years,
            risk.History.Claims + claims,
            expected
        );
        var nextLevel = risk.ScaleLevel is { } level ? plan.Scale?.Next(level, claims) : null;
        return new Risk(values, CoverTerm.OneYear, history, nextLevel);
    }

    private static bool HasAdvancingVariable(RatingPlan plan)
    {
        foreach (var variable in plan.Variables)
        {
            if (variable.Advances)
            {
                return true;
            }
        }

        return false;
    }

    // A driver of 25 with 2.5 years of history was 24 for a year, 23 for a year and 22 for half a year.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ExpectedInThePast(RatingPlan plan, in Risk risk)
    {
        var now = risk.Values.Span;
        var then = now.Length <= MaxVariablesOnStack ? stackalloc RiskValue[now.Length] : new RiskValue[now.Length];
        now.CopyTo(then);
        var expected = 0.0;
        for (var yearsBack = 1; yearsBack - 1 < risk.History.Years; yearsBack++)
        {
            Shift(plan, now, -yearsBack, then);
            var shareOfTheYear = Math.Min(1, risk.History.Years - (yearsBack - 1));
            expected += shareOfTheYear * plan.RecordedFrequency(plan.Rate(then));
        }

        return expected;
    }

    // A value that has no rate at that time keeps the one that the span has.
    private static void Shift(RatingPlan plan, ReadOnlySpan<RiskValue> now, double years, Span<RiskValue> shifted)
    {
        for (var i = 0; i < now.Length; i++)
        {
            shifted[i] = plan.Variables[i].Shifted(now[i], years) ?? shifted[i];
        }
    }
}
