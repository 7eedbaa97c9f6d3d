using Grpc.Core;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Host.Serving;

/// <summary>Starts the demo's job, and holds back readiness until its tariffs are published.</summary>
internal sealed class DemoStart(TariffsService.TariffsServiceClient tariffs) : IHealthCheck
{
    private volatile bool published;

    /// <summary>False if the server was told to stop first.</summary>
    public async Task<bool> RunAsync(CancellationToken stopping)
    {
        try
        {
            var started = await tariffs.StartDemoAsync(new(), cancellationToken: stopping);
            var job = started.Job.State == JobState.Succeeded ? started.Job : await FollowAsync(started.Job, stopping);
            if (job.State != JobState.Succeeded)
            {
                var cause = job.Error.Length > 0 ? job.Error : job.Stage;
                throw new InputException($"The demo could not be made: {cause}");
            }

            published = true;
            return true;
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            return false;
        }
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var health = published ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy("The demo is being fitted.");
        return Task.FromResult(health);
    }

    /// <summary>Prints each new stage of a job, and returns the job as it ended.</summary>
    private async Task<Job> FollowAsync(Job job, CancellationToken stopping)
    {
        using var watch = tariffs.WatchJob(new() { JobId = job.JobId }, cancellationToken: stopping);
        await foreach (var update in watch.ResponseStream.ReadAllAsync(stopping))
        {
            if (update.Job.State == JobState.Running && update.Job.Progress > job.Progress)
            {
                Output.Note($"Demo: {update.Job.Stage}");
            }

            job = update.Job;
        }

        return job;
    }
}
