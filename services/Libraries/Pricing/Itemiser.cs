using System.Globalization;

namespace Ratebook.Pricing;

/// <summary>
/// Explains a price line by line. A line is the difference of two rounded running totals, so nothing is rounded twice
/// and the lines add up to the total.
/// </summary>
internal sealed class Itemiser(ProductPlan product, int capacity)
{
    // A step smaller than this share of the total is floating-point noise, and gets no line.
    private const double Noise = 1e-13;
    private const double BalanceNoise = 1e-9;

    private readonly List<PriceLine> lines = new(capacity);
    private string cover = "";

    // The running total is that of the present cover, on top of the covers before it.
    private double earlierCovers;
    private double running;
    private decimal billed;

    /// <summary>Adds a cover's lines, and returns their sum.</summary>
    public decimal AddCover(string name, RatingPlan plan, in Risk risk, in Price price)
    {
        var billedBefore = billed;
        cover = name;
        AddRatingFactors(plan, risk, price);

        // The experience factors multiply everything above them, so the extreme premium's place shows if it is rated too.
        if (plan.ExtremeFollowsRisk)
        {
            AddIfAny(LineKind.Extreme, price.Pure);
            AddExperience(plan, risk, price);
            LandOn(price.RiskPremium);
        }
        else
        {
            AddExperience(plan, risk, price);
            LandOn(price.RiskPremium - price.Extreme);
            AddIfAny(LineKind.Extreme, price.RiskPremium);
        }

        earlierCovers += price.RiskPremium;
        return billed - billedBefore;
    }

    /// <summary>Adds the lines of the whole policy after those of its covers, and returns all.</summary>
    public List<PriceLine> Finish(ReadOnlySpan<double> coverPremiums, in PolicyTerms terms, in PolicyPrice price)
    {
        cover = "";
        running = earlierCovers;
        earlierCovers = 0;
        AddRules(coverPremiums, terms.Rules ?? []);
        if (terms.Discretion is { } change)
        {
            lines.Add(new PriceLine(LineKind.Underwriter, MoveTo(price.RiskPremium), change.Factor, change.Reason));
        }

        AddLoadings(price);
        return lines;
    }

    private void AddRatingFactors(RatingPlan plan, in Risk risk, in Price price)
    {
        var values = risk.Values.Span;
        var basePremium = plan.BasePremium.GetValueOrDefault() * risk.Term.Years;
        lines.Add(new PriceLine(LineKind.Base, MoveTo(basePremium), Cover: cover));
        foreach (var factor in plan.Factors)
        {
            Multiply(LineKind.Relativity, factor.For(values).Premium, factor.Name, factor.Describe(values));
        }

        if (price.Rate.ZeroFactor != 1)
        {
            Multiply(LineKind.ZeroPart, price.Rate.ZeroFactor);
        }
    }

    private void AddExperience(RatingPlan plan, in Risk risk, in Price price)
    {
        if (plan.Classes is { } classes)
        {
            Multiply(LineKind.Class, price.ClassFactor, level: classes.ClassOf(risk.Values.Span));
        }

        if (plan.BonusMalus is not null || plan.Scale is not null)
        {
            var level = risk.ScaleLevel?.ToString(CultureInfo.InvariantCulture) ?? "";
            Multiply(LineKind.BonusMalus, price.BonusMalusFactor, level: level);
        }

        // Norberg's relativities balance, but for the error of their integrals.
        if (Math.Abs(plan.OffBalance - 1) > BalanceNoise)
        {
            Multiply(LineKind.OffBalance, 1 / plan.OffBalance);
        }
    }

    private void AddRules(ReadOnlySpan<double> coverPremiums, IReadOnlyList<PricingRule> rules)
    {
        for (var i = 0; i < rules.Count; i++)
        {
            // A rule for covers that the policy does not hold changes nothing.
            var total = ProductPlan.AfterRules(coverPremiums, rules, i + 1);
            if (total != running)
            {
                lines.Add(new PriceLine(LineKind.Rule, MoveTo(total), rules[i].Factor, rules[i].Name));
            }
        }
    }

    private void AddLoadings(in PolicyPrice price)
    {
        var loadings = product.Loadings;
        Span<double> runningTotals = stackalloc double[Loading.All.Length];
        loadings.Apply(price.RiskPremium, runningTotals);
        for (var i = 0; i < loadings.FirstTax; i++)
        {
            AddIfAny(LineKind.Of(Loading.All[i]), runningTotals[i]);
        }

        // The bounds are on the total, but their line stands before the tax, which is a share of what is charged.
        var boundFactor = price.Total == price.Unbounded ? 1 : price.Total / price.Unbounded;
        if (boundFactor != 1)
        {
            lines.Add(new PriceLine(LineKind.Renewal, MoveTo(price.Total / loadings.TaxFactor), boundFactor));
        }

        for (var i = loadings.FirstTax; i < runningTotals.Length; i++)
        {
            var isLast = i == runningTotals.Length - 1;
            AddIfAny(LineKind.Of(Loading.All[i]), isLast ? price.Total : runningTotals[i] * boundFactor);
        }
    }

    private void Multiply(LineKind kind, double factor, string name = "", string level = "") =>
        lines.Add(new PriceLine(kind, MoveTo(running * factor), factor, name, level, cover));

    private void AddIfAny(LineKind kind, double total)
    {
        var isVisible = total - running > Noise * total;
        var amount = MoveTo(total);
        if (isVisible || amount != 0)
        {
            lines.Add(new PriceLine(kind, amount, Cover: cover));
        }
    }

    // The price multiplies in another order than the lines do, which can differ in the last bit and so by a cent.
    private void LandOn(double total) => lines[^1] = lines[^1] with { Amount = lines[^1].Amount + MoveTo(total) };

    /// <summary>Takes a new running total, and returns what it adds to the bill.</summary>
    private decimal MoveTo(double total)
    {
        var rounded = product.Currency.Round(earlierCovers + total);
        var amount = rounded - billed;
        running = total;
        billed = rounded;
        return amount;
    }
}
