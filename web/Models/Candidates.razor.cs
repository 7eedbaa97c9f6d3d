using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

public partial class Candidates
{
    private const int MostOthers = 4;

    [Parameter, EditorRequired]
    public FitResult Shown { get; set; } = null!;

    [Parameter, EditorRequired]
    public CoverView Cover { get; set; } = null!;

    private async Task<List<FitResult>> ReadAsync(CancellationToken cancel)
    {
        var jobs = await Services.Tariffs.ListJobsAsync(
            new() { PortfolioId = Shown.PortfolioId },
            cancellationToken: cancel
        );
        var others = await Task.WhenAll(
            jobs.Jobs.Where(job => job.State == JobState.Succeeded && job.JobId != Shown.Job?.JobId)
                .Take(MostOthers)
                .Select(job =>
                    Services.Tariffs.GetJobAsync(new() { JobId = job.JobId }, cancellationToken: cancel).ResponseAsync
                )
        );
        List<FitResult> fits =
        [
            Shown,
            .. others
                .Where(other => other.Tariff?.Fit is not null)
                .Select(other => new FitResult(other.Job.JobId, other.Tariff, other.Job.PortfolioId, other.Job)),
        ];

        // To keep a refit quick, a fit without a holdout is scored only when someone looks.
        foreach (var fit in fits.Where(fit => fit.Tariff.Fit.Validation is null))
        {
            fit.Tariff.Fit.Validation = (
                await Services.Tariffs.ValidateTariffAsync(new() { TariffId = fit.Id }, cancellationToken: cancel)
            ).Validation;
        }

        return fits;
    }

    /// <summary>The fits that have the cover, each with that cover as its tariff.</summary>
    private List<FitResult> OfTheCover(List<FitResult> fits)
    {
        var own = new List<FitResult>();
        foreach (var fit in fits)
        {
            if (fit.Tariff.FindView(Cover.Name) is { Rates: var rates })
            {
                var scores = fit.Tariff.Fit.Validation?.Covers.FirstOrDefault(scored => scored.Cover == Cover.Name);
                rates.Fit.Validation ??= scores?.Validation;
                own.Add(fit with { Tariff = rates });
            }
        }

        return own;
    }

    private IEnumerable<(string Name, List<string> Values)> Rows(List<FitResult> fits)
    {
        List<(string Name, Func<Tariff, string> Value)> rows =
        [
            ("Frequency family", tariff => Words.Family(tariff.Fit.Frequency?.Family)),
            ("Frequency penalty", tariff => Show.Number(tariff.Fit.Frequency?.Penalised?.Penalty)),
            ("Cross-validated deviance", tariff => Show.Number(FittedPoint(tariff)?.Deviance, "N5")),
            ("Frequency parameters", tariff => Show.Number(tariff.Fit.Frequency?.Parameters, "N0")),
            ("Frequency AIC", tariff =>
                Show.Number(tariff.Fit.Frequency is { HasAic: true, Penalised: null } model ? model.Aic : null, "N1")
            ),
            ("Frequency BIC", tariff =>
                Show.Number(tariff.Fit.Frequency is { HasBic: true, Penalised: null } model ? model.Bic : null, "N1")
            ),
            ("Severity family", tariff => Words.Family(tariff.Fit.Severity?.Family)),
            ("Severity penalty", tariff => Show.Number(tariff.Fit.Severity?.Penalised?.Penalty)),
            ("Severity parameters", tariff => Show.Number(tariff.Fit.Severity?.Parameters, "N0")),
            ("Severity AIC", tariff =>
                Show.Number(tariff.Fit.Severity is { Penalised: null } model ? model.Aic : null, "N1")
            ),
            ("Threshold", tariff => Show.Number(tariff.Fit.Tail?.Threshold, "N0")),
            ("Extreme premium", tariff => Show.Number(tariff.Extreme?.Premium, "N2")),
            ("Balance", tariff => Show.Number(tariff.Fit.HasModerateBalance ? tariff.Fit.ModerateBalance : null, "P1")),
            ("Scored on", tariff => tariff.Spec.Holdout is null ? "the data fitted" : "a holdout"),
            ("Poisson deviance", tariff =>
                Show.Number(
                    tariff.Fit.Validation?.Frequency is { HasDeviance: true } score ? score.Deviance : null,
                    "N5"
                )
            ),
            ("Frequency Gini", tariff =>
                Show.Number(tariff.Fit.Validation?.Frequency is { HasGini: true } score ? score.Gini : null, "N4")
            ),
        ];
        var labels = new FieldLabels(fits.SelectMany(fit => fit.Tariff.Fields), Show);
        foreach (var name in fits.SelectMany(fit => fit.Tariff.Factors).Select(factor => factor.Name).Distinct())
        {
            rows.Add((labels.Name(name), tariff => UseOf(tariff, name)));
        }

        var filled = rows.Select(row => (row.Name, Values: fits.ConvertAll(fit => row.Value(fit.Tariff))));
        return filled.Where(row => row.Values.Exists(value => value != Locale.Absent));
    }

    private static Protos.Regression.V1.PathPoint? FittedPoint(Tariff tariff) =>
        tariff.Fit.Frequency?.Penalised?.Path.FirstOrDefault(point => point.Chosen);

    private string UseOf(Tariff tariff, string name)
    {
        if (tariff.Factors.FirstOrDefault(factor => factor.Name == name) is not { } factor)
        {
            return Locale.Absent;
        }

        var parts = new[]
        {
            ("freq.", tariff.Fit.Frequency?.Factors),
            ("zero", tariff.Fit.Frequency?.ZeroFactors),
            ("sev.", tariff.Fit.Severity?.Factors),
        };
        var coding = factor.Rates is [{ Levels: [""] }] ? "numeric" : Show.Count(factor.Rates.Count, "level");
        return $"{coding}: {string.Join(", ", parts.Where(part => part.Item2?.Contains(name) == true).Select(part => part.Item1).DefaultIfEmpty("fixed"))}";
    }
}
