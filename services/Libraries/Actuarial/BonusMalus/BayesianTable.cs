namespace Ratebook.Actuarial.BonusMalus;

/// <summary>Premiums by claim history, as percentages of a new driver's or of the mean frequency.</summary>
public sealed class BayesianTable(GammaPrior prior, double? asymmetry, bool relativeToMean)
{
    private readonly double reference = relativeToMean ? prior.Mean : prior.Estimate(0, 0, asymmetry);

    public double Rate(double years, double claims) => 100 * (prior.Estimate(years, claims, asymmetry) / reference);

    /// <summary>The mean rate over every number of claims. The rate is linear in the claims, so it is the rate at their mean.</summary>
    public double AverageRate(double years) => Rate(years, years * prior.Mean);
}
