using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Pricing;

namespace Ratebook.Quotation;

/// <summary>Prices rows of a file one after another. It reuses its arrays, so each thread needs its own.</summary>
internal sealed class RowPricer(RiskTable risks, Func<int, string, double>? factorOfClass)
{
    private readonly RiskValue[][] values =
    [
        .. risks.Covers.Select(cover => new RiskValue[cover.Plan.Variables.Length]),
    ];
    private readonly double[] purePremiums = new double[risks.Covers.Length];
    private readonly double[] riskPremiums = new double[risks.Covers.Length];
    private readonly bool keepsDetails = !risks.Product.IsPlain;

    /// <summary>Prices a row for its own length of cover, or for another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PricedRow Price(int row, CoverTerm? otherTerm = null)
    {
        // A risk that is declined may well have values that have no rate.
        var matches = risks.Rules.Match(row);
        if (matches.IsDeclined)
        {
            return PricedRow.Declined(new PolicyTerms(CoverTerm.OneYear, matches.Holding));
        }

        if ((Read(row) ?? OpenRule(matches, row)) is { } problem)
        {
            return PricedRow.Refused(problem);
        }

        try
        {
            var term = otherTerm ?? CoverTerm.Pooled(risks.Terms.Years(row));
            return Price(row, risks.PolicyTerms.Read(row, term, matches.Holding));
        }
        catch (InputException refusal)
        {
            return PricedRow.Refused(refusal.Message);
        }
    }

    public ForecastRow Forecast(int row)
    {
        if (Read(row) is { } problem)
        {
            return ForecastRow.Refused(problem);
        }

        try
        {
            var term = CoverTerm.Pooled(risks.Terms.Years(row));
            var total = default(ClaimForecast);
            for (var place = 0; place < values.Length; place++)
            {
                var cover = risks.Covers[place];
                if (cover.IsHeld(row) == true)
                {
                    total += cover.Plan.Forecast(cover.RiskOf(row, values[place], term), ClassEstimate(place));
                }
            }

            return new ForecastRow(total);
        }
        catch (InputException refusal)
        {
            return ForecastRow.Refused(refusal.Message);
        }
    }

    /// <summary>Reads the values of each cover held. Returns why the row cannot be rated, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? Read(int row)
    {
        var holdsAny = false;
        for (var place = 0; place < values.Length; place++)
        {
            var cover = risks.Covers[place];
            var isHeld = cover.IsHeld(row);
            if (isHeld is null || (isHeld.Value && !cover.TryRead(row, values[place])))
            {
                return cover.Problem(row);
            }

            holdsAny |= isHeld.Value;
        }

        var years = risks.Terms.Years(row);
        if (!(risks.IsPortfolio ? years > 0 : CoverTerm.IsValid(years)))
        {
            return risks.Terms.Problem(row);
        }

        return holdsAny ? null : CheckedProduct.NoCoverHeld;
    }

    private string? OpenRule(in RuleMatches matches, int row)
    {
        var first = risks.IsPortfolio ? -1 : matches.Open?.FindIndex(risks.Product.Rules.Refuses) ?? -1;
        return first < 0 ? null : risks.Rules.Problem(matches.Open![first], row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PricedRow Price(int row, in PolicyTerms terms)
    {
        Price? first = null;
        int? scaleLevel = null;
        var moderate = 0.0;
        var extreme = 0.0;
        for (var place = 0; place < values.Length; place++)
        {
            var cover = risks.Covers[place];
            var price = default(Price);
            if (cover.IsHeld(row) == true)
            {
                var risk = cover.RiskOf(row, values[place], terms.Term);
                price = cover.Plan.Price(risk, ClassEstimate(place));
                first ??= price;
                scaleLevel = place == 0 ? risk.ScaleLevel : scaleLevel;
            }

            purePremiums[place] = price.Pure;
            riskPremiums[place] = price.RiskPremium;
            moderate += price.Moderate;
            extreme += price.Extreme;
        }

        var policy = risks.Product.Plan.Price(riskPremiums, terms);
        var factors = first.GetValueOrDefault();
        return new PricedRow(moderate, extreme, factors.ClassFactor, factors.BonusMalusFactor, policy.Total)
        {
            RiskPremium = policy.RiskPremium,
            Details = keepsDetails
                ? new(terms, [.. purePremiums], [.. riskPremiums], policy.Unbounded, scaleLevel)
                : null,
        };
    }

    private double ClassEstimate(int place)
    {
        var plan = risks.Covers[place].Plan;
        return factorOfClass is not null && plan.Classes is { } classes
            ? factorOfClass(place, classes.ClassOf(values[place]))
            : plan.FittedClassFactor(values[place]);
    }
}
