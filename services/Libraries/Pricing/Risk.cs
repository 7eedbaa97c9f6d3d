using Ratebook.Actuarial.BonusMalus;

namespace Ratebook.Pricing;

/// <summary>What is priced.</summary>
/// <param name="Values">One for each variable of the tariff, none of them refused.</param>
/// <param name="Term">The length of cover.</param>
/// <param name="History">The driver's record.</param>
/// <param name="ScaleLevel">The driver's level, if the tariff has a scale and it is known.</param>
internal readonly record struct Risk(
    ReadOnlyMemory<RiskValue> Values,
    CoverTerm Term,
    ClaimHistory History,
    int? ScaleLevel = null
);

/// <summary>A risk's claims for a year, by the rating factors alone. A value that the tariff lacks is NaN.</summary>
/// <param name="Frequency">Expected moderate claims.</param>
/// <param name="Premium">Their cost, by the selected rates.</param>
/// <param name="Omega">The chance of a structural zero.</param>
/// <param name="ZeroFactor">(1 − ω) over the base risk's.</param>
/// <param name="ExtremeFrequency">Expected extreme claims.</param>
/// <param name="ExtremePremium">Their cost.</param>
internal readonly record struct RiskRate(
    double Frequency,
    double Premium,
    double Omega,
    double ZeroFactor,
    double ExtremeFrequency,
    double ExtremePremium
);

/// <summary>A driver's record as bonus-malus sees it.</summary>
/// <param name="Prior">Of the risk's frequency now.</param>
/// <param name="Years">The years at that frequency that have as many expected claims as the record.</param>
/// <param name="Claims">The claims of the record.</param>
internal readonly record struct WeighedHistory(GammaPrior Prior, double Years, double Claims)
{
    /// <summary>The claims expected during the record, Λ.</summary>
    public double Expected => Years * Prior.Mean;

    /// <summary>The plain Bayesian factor, (s + k)/(s + Λ).</summary>
    public double QuadraticFactor => Prior.Estimate(Years, Claims, asymmetry: null) / Prior.Mean;
}

/// <summary>One cover's price for its term, unrounded.</summary>
/// <param name="Rate">The annual rate behind it.</param>
/// <param name="Moderate">The cost of moderate claims, before the class and bonus-malus factors.</param>
/// <param name="Extreme">The cost of extreme claims, before those factors.</param>
/// <param name="ClassFactor">Within the tariff's bounds; 1 without risk classes.</param>
/// <param name="BonusMalusFactor">1 for a new driver.</param>
/// <param name="RiskPremium">What is charged before rules and loadings.</param>
internal readonly record struct Price(
    RiskRate Rate,
    double Moderate,
    double Extreme,
    double ClassFactor,
    double BonusMalusFactor,
    double RiskPremium
)
{
    public double Pure => Moderate + Extreme;
}

/// <summary>A risk's expected claims for its term, moderate and extreme together.</summary>
/// <param name="Expected">With its class factor and its history.</param>
/// <param name="ByFactors">By the rating factors alone.</param>
internal readonly record struct ClaimForecast(double Expected, double ByFactors)
{
    public static ClaimForecast operator +(ClaimForecast first, ClaimForecast second) =>
        new(first.Expected + second.Expected, first.ByFactors + second.ByFactors);
}
