using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Ratebook.Core;

namespace Ratebook.Pricing;

/// <summary>
/// One cover as it prices: typed and immutable. Quotes, files, comparisons, validation and the balance all get their risk
/// premiums from <see cref="Price(in Risk, double)"/>, or from its first step, <see cref="Rate"/>.
/// </summary>
internal sealed record RatingPlan
{
    // Beyond this a double no longer holds whole cents.
    public const double MaxPremium = 1e13;

    public required string Name { get; init; }

    public required ImmutableArray<RatingVariable> Variables { get; init; }

    public required ImmutableArray<RelativityTable> Factors { get; init; }

    /// <summary>The base risk's moderate claims a year; null in a typed rate table without frequencies.</summary>
    public required double? BaseFrequency { get; init; }

    /// <summary>The base risk's moderate premium for a year; null in a tariff of counts alone.</summary>
    public required double? BasePremium { get; init; }

    /// <summary>The logit of the base risk's ω; null unless the model is zero-inflated.</summary>
    public required double? ZeroLogit { get; init; }

    /// <summary>The cost of the base risk's extreme claims for a year.</summary>
    public required double ExtremePremium { get; init; }

    /// <summary>The base risk's extreme claims a year.</summary>
    public required double ExtremeFrequency { get; init; }

    /// <summary>Extreme claims follow the risk and its experience. Otherwise they are pure chance, the same for all.</summary>
    public required bool ExtremeFollowsRisk { get; init; }

    public required RiskClasses? Classes { get; init; }

    /// <summary>Null if a driver's record cannot move the price.</summary>
    public required BonusMalus? BonusMalus { get; init; }

    /// <summary>Set if the driver's level prices the record, and then there is no <see cref="BonusMalus"/>.</summary>
    public required BonusMalusLevels? Scale { get; init; }

    /// <summary>Null if a risk has no choice of a deductible.</summary>
    public required Deductibles? Deductibles { get; init; }

    public double OffBalance => BonusMalus?.OffBalance ?? Scale?.OffBalance ?? 1;

    /// <summary>Prices a risk. The estimate of its class's factor comes from outside, since experience changes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Price Price(in Risk risk, double classEstimate)
    {
        RequirePremium();
        return Price(risk, Rate(risk.Values.Span), classEstimate);
    }

    /// <summary>Prices a risk whose rate is already known. Its values are read only if it has a history.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Price Price(in Risk risk, in RiskRate rate, double classEstimate)
    {
        var classFactor = Classes?.Bounded(classEstimate) ?? classEstimate;
        var bonusMalusFactor = Scale?.Factor(risk.ScaleLevel) ?? 1;
        if (BonusMalus is not null && !risk.History.IsEmpty)
        {
            bonusMalusFactor = FactorOfRecord(BonusMalus, risk, rate, classFactor);
            if (Deductibles is not null)
            {
                var highest = HighestFactor(BonusMalus, Deductibles, risk, rate, classFactor);
                bonusMalusFactor = Math.Min(bonusMalusFactor, highest);
            }
        }

        return Charge(rate, risk.Term.Years, classFactor, bonusMalusFactor);
    }

    /// <summary>
    /// The claims that a risk is expected to have in its term. The history counts by the plain Bayesian factor, since
    /// a floor, a cap or another loss changes what is charged but not what will happen.
    /// </summary>
    public ClaimForecast Forecast(in Risk risk, double classEstimate)
    {
        RequireFrequency();
        var rate = Rate(risk.Values.Span);
        var classFactor = Classes?.Bounded(classEstimate) ?? classEstimate;
        var experience = classFactor;
        if (BonusMalus is not null && !risk.History.IsEmpty)
        {
            experience *= this.Weigh(BonusMalus, risk, rate, classFactor).QuadraticFactor;
        }

        var byFactors = rate.Frequency + rate.ExtremeFrequency;
        var experienceRated = ExtremeFollowsRisk ? byFactors : rate.Frequency;
        var expected = byFactors + (experienceRated * (experience - 1));
        InputException.Unless(
            double.IsFinite(expected),
            "The risk's values give a frequency beyond any number. Check its numeric fields.",
            "risk"
        );
        return new ClaimForecast(expected * risk.Term.Years, byFactors * risk.Term.Years);
    }

    /// <summary>Applies the rating factors to the base risk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RiskRate Rate(ReadOnlySpan<RiskValue> values)
    {
        var frequency = BaseFrequency ?? double.NaN;
        var premium = BasePremium ?? double.NaN;
        var extremeFrequency = ExtremeFrequency;
        var extremePremium = ExtremePremium;
        var logitShift = 0.0;
        foreach (var factor in Factors)
        {
            var relativity = factor.For(values);
            frequency *= relativity.Frequency;
            premium *= relativity.Premium;
            extremeFrequency *= relativity.ExtremeFrequency;
            extremePremium *= relativity.ExtremePremium;
            logitShift += relativity.ZeroLogit;
        }

        if (ZeroLogit is not { } baseLogit)
        {
            return new RiskRate(frequency, premium, Omega: 0, ZeroFactor: 1, extremeFrequency, extremePremium);
        }

        // The base rates already allow for the base risk's structural zeros.
        var chanceOfCounting = SpecialFunctions.Logistic(-(baseLogit + logitShift));
        var zeroFactor = chanceOfCounting / SpecialFunctions.Logistic(-baseLogit);
        var extremeZeroFactor = ExtremeFollowsRisk ? zeroFactor : 1;
        return new RiskRate(
            frequency * zeroFactor,
            premium * zeroFactor,
            1 - chanceOfCounting,
            zeroFactor,
            extremeFrequency * extremeZeroFactor,
            extremePremium * extremeZeroFactor
        );
    }

    /// <summary>The part of an annual rate that the class and bonus-malus factors multiply.</summary>
    public double ExperienceRated(in RiskRate rate) => rate.Premium + (ExtremeFollowsRisk ? rate.ExtremePremium : 0);

    /// <summary>The last step of a price: from an annual rate and the experience factors to a risk premium.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Price Charge(in RiskRate rate, double years, double classFactor, double bonusMalusFactor)
    {
        var moderate = rate.Premium * years;
        var extreme = rate.ExtremePremium * years;
        var experience = classFactor * bonusMalusFactor / OffBalance;
        var riskPremium = (moderate * experience) + (ExtremeFollowsRisk ? extreme * experience : extreme);
        InputException.Unless(
            riskPremium < MaxPremium && moderate is > 0 and < MaxPremium,
            "The risk's values give a premium of 0 or beyond any sum of money. Check its numeric fields.",
            "risk"
        );
        return new Price(rate, moderate, extreme, classFactor, bonusMalusFactor, riskPremium);
    }

    /// <summary>The estimate for the risk's class as the fit found it; 1 without risk classes.</summary>
    public double FittedClassFactor(ReadOnlySpan<RiskValue> values) =>
        Classes is null ? 1 : Classes.FittedFactor(Classes.ClassOf(values));

    public void RequireFrequency() =>
        InputException.Unless(
            BaseFrequency is not null,
            $"The tariff {Wording.Quoted(Name)} has premiums but no frequencies, so it cannot predict claims.",
            "tariff"
        );

    public void RequirePremium()
    {
        if (BasePremium is null)
        {
            throw new InputException(
                $"The tariff {Wording.Quoted(Name)} predicts claim counts only, so it cannot price. "
                    + "Add 'severity' to its spec.",
                "severity"
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FactorOfRecord(BonusMalus rule, in Risk risk, in RiskRate rate, double classFactor)
    {
        var history = this.Weigh(rule, risk, rate, classFactor);
        return rule.Factor(history.Prior, history.Years, history.Claims);
    }

    /// <summary>
    /// A record is measured against the claims that pass the risk's deductible, so it looks worse under a higher one.
    /// This is the factor at which the risk would pay as much as under some lower deductible.
    /// </summary>
    private double HighestFactor(
        BonusMalus rule,
        Deductibles deductibles,
        in Risk risk,
        in RiskRate rate,
        double classFactor
    )
    {
        var values = risk.Values.ToArray();
        var lowestPremium = double.PositiveInfinity;
        foreach (var level in deductibles.LowerOnSale[values[deductibles.Place].Level])
        {
            values[deductibles.Place] = new RiskValue(level, double.NaN);
            var lower = Rate(values);
            var factor = FactorOfRecord(rule, risk with { Values = values }, lower, classFactor);
            lowestPremium = Math.Min(lowestPremium, ExperienceRated(lower) * factor);
        }

        return lowestPremium / ExperienceRated(rate);
    }
}
