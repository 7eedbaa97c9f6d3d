using Ratebook.Actuarial.BonusMalus;

namespace Ratebook.Pricing;

/// <summary>What a driver's record is measured against.</summary>
internal enum HistoryBasis
{
    /// <summary>Its years times the risk's moderate frequency now, as the papers have it.</summary>
    CurrentRisk,

    /// <summary>The claims expected in each of its years, with the class factor.</summary>
    OwnYears,
}

/// <summary>The bonus-malus factor: a driver's record measured against the risk's own expected claims.</summary>
internal sealed record BonusMalus
{
    // Keeps the prior's shape finite for a risk whose counts are not overdispersed at all.
    private const double MinVariance = 1e-12;

    /// <summary>The shape of the gamma prior. Without it, the shape follows from the frequency model.</summary>
    public double? Shape { get; init; }

    /// <summary>α of a frequency model with variance μ + αμ².</summary>
    public double QuadraticDispersion { get; init; }

    /// <summary>α of a frequency model with variance μ(1 + α).</summary>
    public double LinearDispersion { get; init; }

    /// <summary>The share of the model's variance between drivers that the risk classes leave unexplained.</summary>
    public double WithinClassShare { get; init; } = 1;

    public HistoryBasis Basis { get; init; }

    /// <summary>The premium is divided by this, so that the rule leaves the book's income alone.</summary>
    public double OffBalance { get; init; } = 1;

    /// <summary>The a of LINEX loss; null for quadratic loss.</summary>
    public double? Asymmetry { get; init; }

    /// <summary>For the affine predictor, the share of the cost that follows the claim count.</summary>
    public double? CountShare { get; init; }

    public double Floor { get; init; }

    public double Cap { get; init; } = double.MaxValue;

    /// <summary>Whether the factor is the plain Bayesian one, whose average over any book is 1.</summary>
    public bool IsPlain => this is { Asymmetry: null, CountShare: null, Floor: 0, Cap: double.MaxValue };

    /// <summary>The variance of drivers' frequencies over the square of their mean, as the frequency model gives it.</summary>
    public double ModelVariance(in RiskRate rate)
    {
        var countMean = rate.Frequency / (1 - rate.Omega);
        var countVariance = QuadraticDispersion + (LinearDispersion / countMean);
        return (countVariance + rate.Omega) / (1 - rate.Omega);
    }

    /// <summary>The gamma prior of a risk's frequency, around a mean.</summary>
    public GammaPrior PriorOf(in RiskRate rate, double mean)
    {
        var shape = Shape ?? 1 / Math.Max(ModelVariance(rate) * WithinClassShare, MinVariance);
        return new GammaPrior(shape, shape / mean);
    }

    /// <summary>LINEX loss has no estimate for a risk whose prior is too wide.</summary>
    public bool HasFactor(GammaPrior prior) => Asymmetry is not { } asymmetry || asymmetry < prior.Rate;

    /// <summary>The driver's estimated frequency over a new driver's, within the floor and the cap.</summary>
    public double Factor(GammaPrior prior, double years, double claims)
    {
        var factor = prior.Estimate(years, claims, Asymmetry) / prior.Estimate(0, 0, Asymmetry);
        if (CountShare is { } share)
        {
            // This is (β₀ + β₁N̂)/(β₀ + β₁EΛ): only the share β₁EΛ of the cost follows the count.
            factor = 1 + (share * (factor - 1));
        }

        return Math.Clamp(factor, Floor, Cap);
    }
}
