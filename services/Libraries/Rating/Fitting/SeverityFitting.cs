using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Severity.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using static Ratebook.Rating.Fitting.RegressionMessages;

namespace Ratebook.Rating.Fitting;

/// <summary>Runs a spec's `severity`: the family first, then the factors.</summary>
public static class SeverityFitting
{
    public static SeverityModel Fit(Dataset data, bool testFactors = false, CancellationToken cancel = default)
    {
        if (data.Spec.IsPenalised(data.Spec.Severity))
        {
            return PenalisedSeverity.Fit(data, cancel);
        }

        List<Trial> trials = [];
        var (fit, refit) = Choose(data, trials, cancel);
        var warnings = WarningsOf(fit, "severity").ToList();
        warnings.AddRange(ThinLevels.Warnings(data, fit, data.ModerateAmounts.Weights, "severity"));
        var factorTests = testFactors ? ModelSearch.TestEffects(fit.Effects, refit) : [];
        return new SeverityModel
        {
            Warnings = { warnings.Select(Warnings.ToWarning) },
            Family = fit.FamilyName,
            Factors = { Names(fit.Effects) },
            Converged = fit.Converged,
            Iterations = fit.Iterations,
            LogLikelihood = fit.LogLikelihood,
            Parameters = fit.Parameters,
            Aic = fit.Aic,
            Bic = fit.Bic,
            Dispersion = fit.Dispersion,
            Deviance = fit.Deviance,
            Coefficients = { fit.Coefficients.Select(ToMessage) },
            FactorTests = { factorTests.Select(ToMessage) },
            Candidates = { trials.Select(ToMessage) },
            Amounts = { SeverityDiagnostics.Summaries(data) },
            DevianceResiduals = { SeverityDiagnostics.DevianceResiduals(fit.Amounts) },
            QuantileResiduals = { SeverityDiagnostics.QuantileResiduals(fit.Amounts) },
        };
    }

    /// <summary>The chosen model, and a way to fit its family with fewer factors.</summary>
    internal static (AmountFit Fit, Func<IReadOnlyList<Effect>, AmountFit> Refit) Choose(
        Dataset data,
        List<Trial> trials,
        CancellationToken cancel
    )
    {
        data.Spec.RequireOneCover();
        var spec = data.Spec.Severity
            ?? throw new InputException("The spec has no 'severity'. Give its family and factors.", "severity");
        var claims = OptionOffsets.AmountsAtBase(data);
        var effects = data.Effects(spec.Factors, claims.Rows);
        AmountFit FitOf(AmountFamily family, IReadOnlyList<Effect> factors) =>
            AmountFit.Of(family, claims.Amounts, claims.Weights, factors, cancel);

        var candidates = AmountFamily.All.Where(family => spec.Family == SpecRules.Auto || spec.Family == family.Name);
        List<Trial> familyTrials = [];
        foreach (var family in candidates)
        {
            familyTrials.Add(new Trial("family", family.Name, FitOf(family, effects), []));
        }

        // A single family is no search, so it is not listed among the candidates.
        var best = (AmountFit)ModelSearch.LowestAic(familyTrials, familyTrials.Count > 1 ? trials : []).Fit;
        AmountFit Refit(IReadOnlyList<Effect> factors) =>
            factors.Count == effects.Count ? best : FitOf(best.Family, factors);

        var kept =
            spec.Select.Length == 0 ? effects : ModelSearch.Backward(best.FamilyName, effects, [], Refit, trials);
        return (Refit(kept), Refit);
    }
}
