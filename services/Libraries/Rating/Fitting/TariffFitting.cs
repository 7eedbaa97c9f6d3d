using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Protos.Frequency.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tail.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Penalised;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <param name="Diagnostics">Also tests each factor and bootstraps the tail.</param>
/// <param name="Score">Without a holdout, also scores the tariff on the data fitted.</param>
/// <param name="Progress">Is told each stage and the share done.</param>
public sealed record FitOptions(bool Diagnostics = false, bool Score = false, Action<string, double>? Progress = null)
{
    /// <summary>A fit that is based on an earlier tariff takes that one's base risk, so that their relativities compare.</summary>
    internal bool KeepsBases { get; init; }
}

/// <summary>The pipeline from a spec to a tariff: tail, frequency, severity, and then the tariff's assembly.</summary>
public static class TariffFitting
{
    /// <summary>The share of a fit that is reported as done before its frequency.</summary>
    public const double FrequencyStart = 0.3;

    /// <summary>The same after it.</summary>
    public const double FrequencyEnd = 0.75;

    public static async Task<Tariff> FitAsync(
        Spec given,
        IFittingStages stages,
        FitOptions options,
        CancellationToken cancel = default
    )
    {
        var spec = SpecRules.Checked(given);
        if (spec.IsProduct())
        {
            return await ProductFitting.FitAsync(
                spec,
                stages,
                options,
                (own, ownOptions) => FitAsync(own, stages, ownOptions, cancel),
                cancel
            );
        }

        var tariff = await FitRatesAsync(spec, stages, options, cancel);

        // A cover that stands alone takes a driver's record under the usual names.
        tariff.HistoryPrefix = "";
        PolicyRules.SetFromSpec(tariff);
        if (spec.Cover.Length == 0 && spec.HasIndication())
        {
            tariff.Fit.Indication = await stages.ComputeAsync(
                files => BookIndication.OfFit(files, tariff, inForce: null, cancel),
                cancel
            );
        }

        if (tariff is { Rules.Count: 0, Renewal: null })
        {
            return tariff;
        }

        var product = new CheckedProduct(tariff);
        tariff.Fit.Effects = await stages.ComputeAsync(
            files => RuleMeasure.Of(product, files.Policies, lastYear: null, cancel),
            cancel
        );
        return tariff;
    }

    private static async Task<Tariff> FitRatesAsync(
        Spec spec,
        IFittingStages stages,
        FitOptions options,
        CancellationToken cancel
    )
    {
        if (spec.Frequency is null)
        {
            throw new InputException("The spec has no 'frequency'. Give its family and factors.", "frequency");
        }

        if (spec.Complement is not null)
        {
            spec.Complement.Tariff = ComplementTables.Read(spec).ToByteString();
        }

        options.Progress?.Invoke("Preparing the data", 0.05);
        spec.Restatement = null;
        var data = await stages.ComputeAsync(files => Dataset.Of(files, spec), cancel);
        var totals = data.Book.Totals;

        // Every later stage then trends the claims alike, without estimating again.
        spec.Restatement = data.Spec.Restatement;
        InputException.Unless(
            totals.Claims > 0,
            spec.Cover.Length > 0
                ? "None of the claims belongs to it, so there is nothing to fit. Check its 'types' and 'held'."
                : "The portfolio has no claims, so there is nothing to fit. Check the column of counts or the claims file.",
            "policies.claims"
        );
        var fit = new FitReport { Portfolio = totals };

        // The later stages need the threshold as a number, while the tariff keeps the spec as it was given.
        var settled = spec.Clone();
        if (spec.Tail is not null)
        {
            fit.Tail = await FitTailAsync(spec, stages, options, cancel);
            settled.Tail.Threshold = fit.Tail.Threshold;
        }

        options.Progress?.Invoke("Fitting the frequency", FrequencyStart);
        fit.Frequency = await stages.FrequencyAsync(settled, options.Diagnostics, cancel);
        FrequencyModel? unfixed = null;
        if (spec.Frequency.Fixed.Count > 0)
        {
            unfixed = await stages.FrequencyAsync(WithNothingFixed(settled, fit.Frequency), false, cancel);
        }

        if (spec.Severity is not null)
        {
            options.Progress?.Invoke("Fitting the severity", FrequencyEnd);
            fit.Severity = await stages.SeverityAsync(settled, options.Diagnostics, cancel);
        }

        options.Progress?.Invoke("Building the rate table", 0.9);
        return await stages.ComputeAsync(
            files => TariffAssembly.Assemble(Dataset.Of(files, settled), spec, fit, unfixed, options.Score, cancel),
            cancel
        );
    }

    private static async Task<TailModel> FitTailAsync(
        Spec spec,
        IFittingStages stages,
        FitOptions options,
        CancellationToken cancel
    )
    {
        options.Progress?.Invoke(spec.Tail.HasThreshold ? "Fitting the tail" : "Choosing the threshold", 0.15);
        var tail = await stages.TailAsync(spec, options.Diagnostics, cancel);
        InputException.Unless(
            tail.HasMeanClaim,
            $"The tail's shape is {tail.Shape:0.###}, so extreme claims have an infinite mean (infinite-mean). "
                + $"Give 'tail.limit', the most that one claim can cost.",
            "tail.limit"
        );
        return tail;
    }

    private static Spec WithNothingFixed(Spec spec, FrequencyModel model)
    {
        var unfixed = spec.Clone();
        if (model.Penalised is { } penalised)
        {
            var fixedFactors = spec.Frequency.Fixed.Select(given => given.Factor);
            unfixed.Frequency.Factors.Add(fixedFactors);
            unfixed.Frequency.Fixed.Clear();
            unfixed.Frequency.AutoPenalty = false;
            unfixed.Frequency.Penalty = penalised.Penalty;
            return unfixed;
        }

        unfixed.Frequency = new FrequencySpec
        {
            Family = model.Family,
            Factors = { model.Factors },
            ZeroFactors = { model.ZeroFactors },
        };
        return unfixed;
    }
}
