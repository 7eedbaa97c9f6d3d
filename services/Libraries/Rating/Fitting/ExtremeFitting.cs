using System.Numerics.Tensors;
using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>How a tariff's extreme claims are spread over its risks.</summary>
internal static class ExtremeFitting
{
    // A flat premium is worth a warning if it is this share of the price, and this much less likely on the log scale.
    private const double LargeShare = 0.1;
    private const double ClearEvidence = 2;

    /// <summary>
    /// Makes the extreme premium follow the risk, by a Poisson regression of extreme claims that has the fitted moderate
    /// claims as its exposure.
    /// </summary>
    public static void MakeProportional(
        Tariff tariff,
        Dataset data,
        RatedBook rated,
        double[] classFactors,
        List<Notice> warnings,
        CancellationToken cancel
    )
    {
        var extremeCounts = ExtremeCounts(rated);
        var fittedModerate = rated.ModerateClaims(classFactors);
        var options = new OptionOffsets(data);
        for (var row = 0; !options.IsEmpty && row < fittedModerate.Length; row++)
        {
            fittedModerate[row] *= options.Extreme(row);
        }

        var model = new ExtremeModel
        {
            Ratio = TensorPrimitives.Sum<double>(extremeCounts) / TensorPrimitives.Sum<double>(fittedModerate),
            Factors = { data.Spec.Tail.Factors },
        };
        var baseRatio = model.Ratio;
        if (model.Factors.Count > 0)
        {
            var regression = new CountRegression(extremeCounts, fittedModerate, cancel: cancel);
            var fit = regression.Fit(CountFamily.Poisson, data.Effects(model.Factors));
            model.Coefficients.Add(fit.Coefficients.Select(RegressionMessages.ToMessage));
            warnings.AddRange(RegressionMessages.WarningsOf(fit, "tail").Select(AboutExtremeClaims));
            warnings.AddRange(ThinLevels.Warnings(data, fit, extremeCounts, "tail").Select(AboutExtremeClaims));
            baseRatio = AddRelativities(tariff, data, model);
        }

        var extreme = tariff.Extreme;
        extreme.Proportional = true;
        extreme.Frequency = baseRatio * tariff.BaseFrequency;
        extreme.Premium = extreme.Frequency * extreme.MeanClaim;
        extreme.FittedPremium = extreme.Premium;
        tariff.Fit.Extreme = model;
    }

    /// <summary>Warns if a flat extreme premium is a large part of the price, though extreme claims follow the risk.</summary>
    public static IEnumerable<Notice> FlatWarnings(Dataset data, RatedBook rated, double[] classFactors)
    {
        var totalExposure = TensorPrimitives.Sum<double>(rated.Book.Exposure);
        var extremeCost = rated.Plan.ExtremePremium * totalExposure;
        var share = extremeCost / (extremeCost + rated.ModerateCost);
        if (!(share >= LargeShare))
        {
            yield break;
        }

        var extremeClaims = data.Amounts.Where(claim => data.Amounts.Amounts[claim] > data.Threshold);

        // Both models expect as many extreme claims in all, so their log-likelihoods differ only by this sum.
        var meanFrequency = TensorPrimitives.Sum<double>(rated.ModerateClaims(classFactors)) / totalExposure;
        var evidence = 0.0;
        foreach (var (row, count) in extremeClaims.Rows.Zip(extremeClaims.Weights))
        {
            evidence += count * Math.Log(rated.ModerateFrequency[row] * classFactors[row] / meanFrequency);
        }

        if (evidence > ClearEvidence)
        {
            yield return new Notice(
                "flat-extreme",
                $"The extreme premium is the same for every risk and makes {Wording.Number(Math.Round(share * 100))} % of "
                    + "the pure premium, but risks with more moderate claims have more extreme ones too. Good risks pay "
                    + "too much and bad ones too little. Set 'tail.frequency: proportional'."
            );
        }
    }

    private static Notice AboutExtremeClaims(Notice warning) =>
        warning with
        {
            Message = $"For the extreme claims of 'tail.factors': {warning.Message}",
        };

    private static double[] ExtremeCounts(RatedBook rated)
    {
        var counts = new double[rated.Book.Count];
        TensorPrimitives.Subtract<double>(rated.Book.Counts, rated.ModerateCounts(), counts);
        return counts;
    }

    /// <summary>Writes the model into the rate table, and returns the base risk's ratio.</summary>
    private static double AddRelativities(Tariff tariff, Dataset data, ExtremeModel model)
    {
        var cells = new RateCells(data, model.Factors.SelectMany(effect => SpecRules.Parts(data.Spec, effect)));
        var predictor = cells.Predictor(model.Coefficients);
        var fields = model.Factors.ToHashSet();
        foreach (var factor in tariff.Factors.Where(factor => factor.Fields.All(fields.Contains)))
        {
            foreach (var (rate, moved) in factor.Rates.Zip(cells.Of(factor.Fields)))
            {
                rate.Extreme = Math.Exp(predictor.Shift(moved));
            }
        }

        return Math.Exp(predictor.AtBase);
    }
}
