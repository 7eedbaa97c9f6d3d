using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Frequency.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using static Ratebook.Rating.Fitting.RegressionMessages;
using CountFit = Ratebook.Actuarial.Regression.CountFit;

namespace Ratebook.Rating.Fitting;

/// <summary>Runs a spec's `frequency`: the family first, then the factors, then the zero part.</summary>
public sealed class FrequencyFitting
{
    // A logit with a larger standard error is on its way to infinity.
    private const double UnboundedError = 100;
    private const double UnboundedErrorPerEstimate = 50;

    private readonly Dataset data;
    private readonly FrequencySpec spec;
    private readonly double[] counts;
    private readonly CountRegression regression;
    private readonly List<Trial> trials = [];
    private readonly Action<string>? report;
    private readonly double dispersionIndex;
    private CountFamily family = CountFamily.Poisson;
    private IReadOnlyList<Effect> effects;
    private IReadOnlyList<Effect> zeroEffects;
    private bool searchedStepwise;

    private FrequencyFitting(Dataset data, Action<string>? report, CancellationToken cancel)
    {
        data.Spec.RequireOneCover();
        spec = data.Spec.Frequency
            ?? throw new InputException("The spec has no 'frequency'. Give its family and factors.", "frequency");
        this.data = data;
        this.report = report;
        var fixedLogs = data.FixedLogRelativities();
        var allEffects = data.Effects(spec.Factors.Except(fixedLogs.Keys).Concat(spec.ZeroFactors));
        effects = allEffects[..^spec.ZeroFactors.Count];
        zeroEffects = allEffects[^spec.ZeroFactors.Count..];
        counts = data.SharedModerateCounts;
        regression = new CountRegression(counts, data.Book.Exposure, Offset(data, fixedLogs), cancel);
        dispersionIndex = CountDiagnostics.DispersionIndex(counts, data.Book.Exposure);
    }

    public static FrequencyModel Fit(
        Dataset data,
        bool testFactors = false,
        Action<string>? report = null,
        CancellationToken cancel = default
    )
    {
        if (data.Spec.IsPenalised(data.Spec.Frequency))
        {
            return PenalisedFrequency.Fit(data, report, cancel);
        }

        var fitting = new FrequencyFitting(data, report, cancel);
        fitting.Choose();
        return fitting.Describe(testFactors);
    }

    internal static RegressionFit Regression(Dataset data, CancellationToken cancel)
    {
        var fitting = new FrequencyFitting(data, null, cancel);
        fitting.Choose();
        return fitting.Fit(fitting.effects);
    }

    /// <summary>The log of each row's fixed relativities, its deductible's included; null if there are none.</summary>
    internal static double[]? Offset(Dataset data, Dictionary<string, double[]> fixedLogs)
    {
        var options = new OptionOffsets(data);
        if (fixedLogs.Count == 0 && options.IsEmpty)
        {
            return null;
        }

        double[] offset = [.. Enumerable.Range(0, data.Book.Count).Select(row => Math.Log(options.Frequency(row)))];
        foreach (var (name, logOfLevel) in fixedLogs)
        {
            var field = data.Field(name);
            for (var row = 0; row < offset.Length; row++)
            {
                offset[row] += logOfLevel[field[row].Level];
            }
        }

        return offset;
    }

    private static bool IsUnbounded(Estimate estimate)
    {
        if (estimate.StdError is not { } error)
        {
            return true;
        }

        // The error of a numeric term depends on its units, so there it must also dwarf the estimate.
        var isCategorical = estimate.Term.Levels.All(level => level.Length > 0);
        return error > UnboundedError
            && (isCategorical || Math.Abs(estimate.Value) < error / UnboundedErrorPerEstimate);
    }

    private static Estimate WithoutUnboundedError(Estimate estimate) =>
        IsUnbounded(estimate) ? estimate with { StdError = null } : estimate;

    internal static Protos.Frequency.V1.CountFit TableMessage(CountTable table)
    {
        var message = new Protos.Frequency.V1.CountFit
        {
            ChiSquare = table.ChiSquare,
            DegreesOfFreedom = table.DegreesOfFreedom,
        };
        for (var claims = 0; claims < table.Observed.Length; claims++)
        {
            message.Cells.Add(
                new CountCell
                {
                    Claims = claims,
                    OrMore = claims == table.Observed.Length - 1,
                    Observed = table.Observed[claims],
                    Fitted = table.Fitted[claims],
                }
            );
        }

        Optional.Set(table.PValue, p => message.PValue = p);
        return message;
    }

    private CountFit Fit(IReadOnlyList<Effect> factors)
    {
        report?.Invoke($"{family.Name} with {Wording.Count(factors.Count, "factor")}");
        return regression.Fit(family, factors, zeroEffects);
    }

    private void Choose()
    {
        ChooseFamily();
        if (spec.Select.Length == 0)
        {
            return;
        }

        var kept = ModelSearch.Backward(family.Name, effects, zeroEffects, Fit, trials);
        if (kept.Count < effects.Count)
        {
            effects = kept;
            SearchZeroPart();
        }
    }

    private void ChooseFamily()
    {
        // An automatic choice goes by AIC, which needs a likelihood.
        var candidates = CountFamily.All.Where(known =>
            spec.Family == SpecRules.Auto ? known.HasLikelihood : known.Name == spec.Family
        );
        var statedZeroEffects = zeroEffects;
        List<Trial> familyTrials = [];
        foreach (var candidate in candidates)
        {
            family = candidate;
            zeroEffects = candidate.HasZeroPart ? statedZeroEffects : [];
            SearchZeroPart();
            familyTrials.Add(new Trial("family", family.Name, Fit(effects), zeroEffects));
        }

        // A single family is no search, so it is not listed among the candidates.
        var best = ModelSearch.LowestAic(familyTrials, familyTrials.Count > 1 ? trials : []);
        family = CountFamily.All.Single(known => known.Name == best.Family);
        zeroEffects = best.ZeroEffects;
    }

    private void SearchZeroPart()
    {
        if (spec.AutoZeroFactors && family.HasZeroPart)
        {
            searchedStepwise |= !ZeroPartSearch.IsExhaustive(effects.Count, regression.Rows);
            zeroEffects = ZeroPartSearch.Best(regression, family, effects, trials, report);
        }
    }

    private FrequencyModel Describe(bool testFactors)
    {
        // The tests come first, because a nested model that they fit can lead the final fit to a better maximum.
        var factorTests = testFactors ? ModelSearch.TestEffects(effects, Fit) : [];
        var familyTests = CountDiagnostics.FamilyTests(regression, family, effects, zeroEffects);
        var fit = regression.Fit(family, effects, zeroEffects);
        var warnings = WarningsOf(fit, "frequency");
        var table = CountDiagnostics.Table(regression, fit);
        var model = new FrequencyModel
        {
            Family = fit.FamilyName,
            Factors = { KeptFactors() },
            ZeroFactors = { Names(fit.ZeroEffects) },
            Converged = fit.Converged,
            Iterations = fit.Iterations,
            Parameters = fit.Parameters,
            Coefficients = { fit.Coefficients.Select(ToMessage) },
            ZeroCoefficients = { fit.ZeroCoefficients.Select(WithoutUnboundedError).Select(ToMessage) },
            DispersionIndex = dispersionIndex,
            FamilyTests = { familyTests.Select(ToMessage) },
            FactorTests = { factorTests.Select(ToMessage) },
            Candidates = { trials.Select(ToMessage) },
            CountFit = TableMessage(table),
        };
        if (HasLikelihood(fit))
        {
            model.LogLikelihood = fit.LogLikelihood;
            model.Aic = fit.Aic;
            model.Bic = fit.Bic;
        }

        Optional.Set(family.HasDispersion ? fit.Alpha : fit.Scale, value => model.Dispersion = value);
        Optional.Set(fit.AlphaStdError, error => model.DispersionStdError = error);
        model.Warnings.Add(warnings.Concat(Caveats(fit)));
        model.Warnings.Add(ThinLevels.Warnings(data, fit, counts, "frequency"));
        return model;
    }

    /// <summary>The estimated and the fixed factors, in the order of the spec.</summary>
    private IEnumerable<string> KeptFactors()
    {
        var fixedFactors = spec.Fixed.Select(given => given.Factor).ToList();
        var kept = Names(effects).Concat(fixedFactors).ToHashSet();
        return spec.Factors.Where(kept.Contains).Union(fixedFactors);
    }

    private IEnumerable<string> ParametersAtZero(CountFit fit)
    {
        if (family.HasDispersion && !fit.Family.HasDispersion)
        {
            yield return "α";
        }

        if (family.HasZeroPart && !fit.Family.HasZeroPart)
        {
            yield return "ω";
        }
    }

    private IEnumerable<Notice> Caveats(CountFit fit)
    {
        if (fit.Family != family)
        {
            yield return new Notice(
                "boundary",
                $"The {family.Name} frequency estimates {string.Join(" and ", ParametersAtZero(fit))} at 0, "
                    + $"so the simpler {fit.FamilyName} model is returned."
            );
        }

        var unbounded = fit.ZeroCoefficients.Where(IsUnbounded).Select(estimate => estimate.Term.Name).ToList();
        if (unbounded.Count > 0)
        {
            yield return new Notice(
                "boundary",
                "For some risks ω is estimated at its boundary, so these terms of the zero part have no finite "
                    + $"estimate or error: {Wording.List(unbounded)}. "
                    + "The fitted means hold; consider fewer zero factors."
            );
        }

        if (searchedStepwise)
        {
            yield return new Notice(
                "stepwise-search",
                "There are too many subsets of factors to try them all in the zero part, "
                    + "so factors were added one at a time while AIC fell."
            );
        }
    }
}
