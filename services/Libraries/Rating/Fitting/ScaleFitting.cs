using Ratebook.Actuarial.BonusMalus;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Fitting;

/// <summary>
/// A bonus-malus scale on a book. Drivers are measured against their own tariff frequency, so that the scale does not
/// charge again for what the rating factors explain.
/// </summary>
internal sealed class ScaleFitting
{
    private const int RiskGroups = 20;

    // A prior that is as good as one point, for a model in which drivers do not differ.
    private const double ShapeOfEqualDrivers = 1e4;

    private readonly RatedBook rated;
    private readonly double[] classFactors;
    private readonly BonusMalusLevels scale;
    private readonly BonusMalus? drivers;

    public ScaleFitting(RatedBook rated, double[] classFactors)
    {
        this.rated = rated;
        this.classFactors = classFactors;
        scale = rated.Plan.Scale ?? throw new InvalidOperationException("The tariff has no scale.");
        drivers = DriversOf(rated.Tariff.Message);
    }

    /// <summary>How the drivers of a tariff with a scale differ; null if they do not.</summary>
    public static BonusMalus? DriversOf(Tariff tariff) =>
        BonusMalusMessages.ReadWhateverThePredictor(tariff) is { } rule
            ? rule with
            {
                Basis = HistoryBasis.OwnYears,
            }
            : null;

    /// <summary>Tells whether a scale waits for Norberg's relativities, and lets 1 stand in for each.</summary>
    public static bool StandIn(Tariff tariff)
    {
        if (tariff.BonusMalus?.Scale is not { Relativities.Count: 0 } empty)
        {
            return false;
        }

        empty.Relativities.Add(Enumerable.Repeat(1.0, empty.Levels));
        return true;
    }

    /// <summary>Gives each level the mean of θ over the premium that is there in the long run.</summary>
    public void SetNorberg(Tariff tariff)
    {
        InputException.Unless(
            drivers is not null,
            "The scale's relativities cannot be found: by this frequency model drivers do not differ beyond the rating "
                + "factors. Use the negbin family, or give 'bonus_malus.shape' or 'bonus_malus.scale.relativities'.",
            "bonus_malus.scale.relativities"
        );
        var groups = Groups();
        var relativities = tariff.BonusMalus.Scale.Relativities;
        for (var level = 0; level < relativities.Count; level++)
        {
            var premium = groups.Sum(group => group.Premium * group.Analysis.Shares[level]);
            var cost = groups.Sum(group =>
                group.Premium * group.Analysis.Shares[level] * (group.Analysis.Relativities[level] ?? 0)
            );

            // A level that nobody stays in says nothing about its drivers.
            relativities[level] = premium > 0 ? cost / premium : 1;
        }
    }

    /// <summary>The mean relativity of the book, weighted by premium.</summary>
    public OffBalance Measure()
    {
        var rule = rated.Tariff.Message.BonusMalus;
        if (!rule.HasYears && ScaleLevels.Of(rated) is { } levels)
        {
            var premiums = rated.ForExposure(rated.Select(rate => rated.Plan.ExperienceRated(rate)));
            double[] weights = [.. premiums.Zip(classFactors, (premium, factor) => premium * factor)];
            var charged = weights.Select((weight, row) => weight * scale.Relativities[levels.Of(row)]).Sum();
            return new OffBalance { Ratio = charged / weights.Sum(), Basis = "the levels in the data" };
        }

        var years = (int)Math.Ceiling(rule.Years);
        double[] SharesIn(ScaleAnalysis analysis) =>
            rule.HasYears ? analysis.Cohort(scale.Entry, years)[^1] : analysis.Shares;

        var groups = Groups();
        var total = groups.Sum(group =>
            group.Premium * SharesIn(group.Analysis).Zip(scale.Relativities, (share, factor) => share * factor).Sum()
        );
        return new OffBalance
        {
            Ratio = total / groups.Sum(group => group.Premium),
            Basis = rule.HasYears
                ? $"the levels that the model expects after {Wording.Count(years, "year")}"
                : "the levels that the model expects in the long run",
        };
    }

    /// <summary>The book in parts of about equal premium, from the lowest frequency to the highest.</summary>
    private List<(ScaleAnalysis Analysis, double Premium)> Groups()
    {
        var priors = PriorGroups.Of(rated, drivers ?? new BonusMalus { Basis = HistoryBasis.OwnYears }, classFactors);
        var total = priors.Sum(prior => prior.Premium);
        var below = 0.0;
        List<PriorGroup>[] parts = [.. Enumerable.Range(0, RiskGroups).Select(_ => new List<PriorGroup>())];
        foreach (var prior in priors.OrderBy(prior => prior.Prior.Mean))
        {
            parts[Math.Min(RiskGroups - 1, (int)(below / total * RiskGroups))].Add(prior);
            below += prior.Premium;
        }

        return [.. parts.Where(part => part.Count > 0).Select(Analyse)];
    }

    private (ScaleAnalysis, double) Analyse(List<PriorGroup> part)
    {
        var premium = part.Sum(group => group.Premium);
        var mean = part.Sum(group => group.Premium * group.Prior.Mean) / premium;
        var variance = part.Sum(group => group.Premium / group.Prior.Shape) / premium;
        var shape = Math.Min(1 / variance, ShapeOfEqualDrivers);
        return (new ScaleAnalysis(scale.Transitions, new GammaPrior(shape, shape / mean)), premium);
    }
}
