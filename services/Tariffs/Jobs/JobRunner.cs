using Microsoft.Extensions.Hosting;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Review;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Hosting;
using Ratebook.Storage;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Jobs;

/// <summary>Runs this replica's share of the queued fits, several at a time.</summary>
internal sealed class JobRunner(
    JobStore jobs,
    JobLeases leases,
    JobWorker worker,
    FittingServices fitting,
    VersionStore versions,
    Demo demo,
    Database database,
    Settings settings,
    IHostApplicationLifetime lifetime
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await lifetime.StartedAsync(stoppingToken);

        // Only one process runs jobs on a SQLite file, so any lease in it is from before a crash.
        if (!database.IsPostgres)
        {
            await leases.ReleaseAllAsync();
        }

        // Jobs call other services, so they must be handed back before this process stops listening.
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(
            stoppingToken,
            lifetime.ApplicationStopping
        );
        var loops = Enumerable.Range(0, settings.ConcurrentFits).Select(_ => worker.RunAsync(FitAsync, stopping.Token));
        await Task.WhenAll(loops);
    }

    private async Task FitAsync(JobRow job, Action<string, double> report, CancellationToken cancel)
    {
        if (job.Id == Demo.JobId)
        {
            await demo.RunAsync(job, report, cancel);
            return;
        }

        var request = job.ParseRequest();
        var options = new FitOptions(Diagnostics: request.TestFactors, Progress: report);
        var stages = fitting.On(job.PortfolioId, report);
        var source = request.BasedOn.Length > 0 ? await versions.ContentAsync(request.BasedOn) : null;
        var tariff = await (
            (source?.Tariff, request.Review) switch
            {
                (null, _) => TariffFitting.FitAsync(request.Spec, stages, options, cancel),
                ({ } earlier, null) => CarryOver.FitAsync(request.Spec, earlier, stages, options, cancel),
                ({ } earlier, { } review) => Reviewing.RunAsync(earlier, request.Spec, review, stages, options, cancel),
            }
        );
        await jobs.FinishAsync(job, tariff);
    }
}
