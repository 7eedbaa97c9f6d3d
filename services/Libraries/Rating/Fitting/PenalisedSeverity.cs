using Ratebook.Actuarial.Lasso;
using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Severity.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Penalised;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Runs a spec's `severity` under a penalty.</summary>
internal static class PenalisedSeverity
{
    private static readonly (AmountFamily Family, LassoFamily Loss)[] Families =
    [
        (AmountFamily.Gamma, LassoFamily.Gamma),
        (AmountFamily.Lognormal, LassoFamily.Lognormal),
    ];

    public static SeverityModel Fit(Dataset data, CancellationToken cancel)
    {
        var spec = data.Spec.Severity;
        var claims = OptionOffsets.AmountsAtBase(data);
        InputException.Unless(claims.Rows.Length > 0, "There are no claim amounts to fit a severity to.", "severity");
        var factors = new ModelFactors(data, "severity", spec.Factors, autoPairs: false);
        var problem = factors.Problem(
            default,
            claims.Amounts,
            claims.Weights,
            claims.Rows,
            spec.HasSeed ? spec.Seed : 1
        );
        double? penalty = spec.HasPenalty ? spec.Penalty : null;

        (LassoFit Fit, FittedAmounts Amounts) FitOf(AmountFamily family, LassoFamily loss)
        {
            var fit = LassoPath.Fit(problem with { Family = loss }, penalty, cancel: cancel);
            var locations = Array.ConvertAll(fit.Predictor, Math.Exp);
            return (fit, new FittedAmounts(family, claims.Amounts, claims.Weights, locations, fit.Terms));
        }

        // The lasso's degrees of freedom are its terms that are not 0, so families compare by AIC as usual.
        var (best, amounts) = Families
            .Where(known => spec.Family == SpecRules.Auto || spec.Family == known.Family.Name)
            .Select(known => FitOf(known.Family, known.Loss))
            .MinBy(trial => trial.Fit.Terms - trial.Amounts.LogLikelihood);
        var found = new FoundModel(factors, best, isAutomatic: penalty is null);
        return new SeverityModel
        {
            Family = amounts.Family.Name,
            Factors = { found.Factors },
            Converged = best.Converged,
            LogLikelihood = amounts.LogLikelihood,
            Parameters = best.Terms + 1,
            Aic = (2 * (best.Terms + 1)) - (2 * amounts.LogLikelihood),
            Bic = (Math.Log(amounts.Rows) * (best.Terms + 1)) - (2 * amounts.LogLikelihood),
            Dispersion = amounts.Dispersion,
            Deviance = amounts.Deviance,
            Coefficients = { found.Coefficients },
            Amounts = { SeverityDiagnostics.Summaries(data) },
            DevianceResiduals = { SeverityDiagnostics.DevianceResiduals(amounts) },
            QuantileResiduals = { SeverityDiagnostics.QuantileResiduals(amounts) },
            Penalised = found.Report,
            Warnings = { found.Warnings.Select(Warnings.ToWarning) },
        };
    }
}
