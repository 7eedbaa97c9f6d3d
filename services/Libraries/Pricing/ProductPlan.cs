using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Ratebook.Core;

namespace Ratebook.Pricing;

/// <summary>What a policy has besides its covers.</summary>
/// <param name="Term">The length of cover.</param>
/// <param name="Rules">The rules that hold for it, in their order.</param>
/// <param name="Discretion">An underwriter's own change.</param>
/// <param name="Previous">Last year's total for a whole year; null for new business.</param>
internal readonly record struct PolicyTerms(
    CoverTerm Term,
    IReadOnlyList<PricingRule>? Rules = null,
    UnderwriterChange? Discretion = null,
    double? Previous = null
)
{
    public Outcome Outcome => Rules is null or [] ? Outcome.Accept : Rules.Max(rule => rule.Outcome);

    /// <summary>A premium of 0 would bound the new one at 0.</summary>
    public static double CheckedPrevious(double premium, string column)
    {
        if (premium is not (> 0 and < RatingPlan.MaxPremium))
        {
            throw new InputException(
                $"{column}: last year's premium must be a number above 0. Leave it empty for new business.",
                $"risk.{column}"
            );
        }

        return premium;
    }
}

/// <summary>A policy's price for its term, unrounded.</summary>
/// <param name="RiskPremium">Of all covers, after the rules and the underwriter's change.</param>
/// <param name="Unbounded">The total before the bounds on a renewal.</param>
/// <param name="Total">What the customer pays.</param>
/// <param name="Annual">What the same policy would pay for a whole year.</param>
internal readonly record struct PolicyPrice(double RiskPremium, double Unbounded, double Total, double Annual);

/// <summary>
/// The way from the risk premiums of a policy's covers to its total. Every total comes from <see cref="Price"/>, also
/// that of a tariff without covers, which is a product of one.
/// </summary>
internal sealed record ProductPlan
{
    public const int MaxCovers = 50;

    public required string Name { get; init; }

    public required Currency Currency { get; init; }

    public required ImmutableArray<PricingRule> Rules { get; init; }

    /// <summary>Null if an underwriter may not move a price.</summary>
    public required ChangeBounds? Discretion { get; init; }

    public required LoadingSteps Loadings { get; init; }

    public required ChangeBounds? Renewal { get; init; }

    /// <param name="coverPremiums">Each cover's risk premium for the term; 0 for one that is not held.</param>
    /// <param name="terms">The rest of the policy.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PolicyPrice Price(ReadOnlySpan<double> coverPremiums, in PolicyTerms terms)
    {
        var riskPremium = AfterRules(coverPremiums, terms.Rules, terms.Rules?.Count ?? 0);
        riskPremium *= terms.Discretion?.Factor ?? 1;
        var total = Loadings.Apply(riskPremium);
        InputException.Unless(
            total < RatingPlan.MaxPremium,
            "The risk's values give a premium of 0 or beyond any sum of money. Check its numeric fields.",
            "risk"
        );
        if (Renewal is null)
        {
            return new PolicyPrice(riskPremium, total, total, Annual: double.NaN);
        }

        // Last year's premium is for a year, so a shorter term moves by the same share as a whole year would.
        var annual = Loadings.Apply(riskPremium / terms.Term.Years);
        var bounded = terms.Previous is { } previous ? Renewal.Clamp(annual, previous) : annual;
        if (bounded == annual)
        {
            return new PolicyPrice(riskPremium, total, total, annual);
        }

        var lowest = Loadings.LowestTotal;
        var forTerm = bounded * (total / annual);
        return new PolicyPrice(riskPremium, total, Math.Max(forTerm, lowest), Math.Max(bounded, lowest));
    }

    /// <summary>The risk premium of all covers after the first so many of the rules that hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AfterRules(ReadOnlySpan<double> coverPremiums, IReadOnlyList<PricingRule>? rules, int count)
    {
        var sum = 0.0;
        for (var cover = 0; cover < coverPremiums.Length; cover++)
        {
            var premium = coverPremiums[cover];
            for (var rule = 0; rule < count; rule++)
            {
                premium *= rules![rule].FactorOf(cover);
            }

            sum += premium;
        }

        return sum;
    }
}
