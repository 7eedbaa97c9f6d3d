using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Ratebook.Core;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Jobs;

/// <summary>What callers do with jobs: start one, follow it, and keep its result.</summary>
internal sealed class FitJobs(
    JobStore jobs,
    VersionStore versions,
    IHostApplicationLifetime lifetime,
    TimeProvider clock
)
{
    private const int IdBytes = 16;
    private const int MaxTitleLength = 100;
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(200);

    public async Task<JobRow> StartAsync(StartFitRequest request, Actor actor)
    {
        InputException.Unless(
            request.PortfolioId.Length > 0,
            "A portfolio_id is needed: upload the files to the Portfolios service first.",
            "portfolio_id"
        );
        var hasYaml = request.SpecYaml.Length > 0;
        InputException.Unless(request.Spec is null || !hasYaml, "Give spec or spec_yaml, not both.", "spec");

        var spec = hasYaml ? SpecReader.Parse(request.SpecYaml) : SpecRules.Checked(request.Spec);
        var parsed = new StartFitRequest(request) { Spec = spec, SpecYaml = "" };
        InputException.Unless(
            request.Review is null || request.BasedOn.Length > 0,
            "A review needs based_on, the version under review.",
            "based_on"
        );
        if (request.BasedOn.Length > 0)
        {
            _ = await versions.GetAsync(request.BasedOn);
        }

        var jobId = await JobIdAsync(request.RequestId, actor);
        return await jobs.EnqueueAsync(jobId, spec.Name, parsed, actor);
    }

    public async Task<JobRow> RenameAsync(string id, string title)
    {
        title = title.Trim();
        InputException.Unless(
            title.Length is > 0 and <= MaxTitleLength && !title.Any(char.IsControl),
            $"A fit's name needs 1 to {MaxTitleLength} characters on one line.",
            "title"
        );
        await jobs.UpdateAsync("SET title = @title WHERE id = @id", new { id, title });
        return await jobs.GetAsync(id);
    }

    /// <summary>Queues the demo, unless it is under way or has succeeded.</summary>
    public async Task<JobRow> StartDemoAsync(Actor actor)
    {
        await jobs.EnqueueAsync(Demo.JobId, "demo", new StartFitRequest { RequestId = Demo.JobId }, actor);
        await jobs.RestartAsync(Demo.JobId);
        return await jobs.GetAsync(Demo.JobId);
    }

    public async Task<GetJobResponse> DetailsAsync(string jobId)
    {
        var job = await jobs.GetAsync(jobId);
        var result = job.State == JobState.Succeeded ? await versions.ContentAsync(job.Id) : null;
        return new GetJobResponse
        {
            Job = job.ToMessage(),
            Spec = job.ParseRequest().Spec ?? Demo.Spec(withSex: false),
            Tariff = result?.Tariff,
            BasedOn = job.ParseRequest().BasedOn,
        };
    }

    /// <summary>A job now and after each change, until it ends.</summary>
    public async IAsyncEnumerable<Job> WatchAsync(string jobId, [EnumeratorCancellation] CancellationToken cancel)
    {
        Job? previous = null;
        while (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            var change = jobs.NextChange;
            var job = await jobs.GetAsync(jobId);
            var current = job.ToMessage();
            if (!current.Equals(previous))
            {
                yield return current;
            }

            if (job.HasEnded)
            {
                yield break;
            }

            previous = current;
            await change.WaitAsync(WatchInterval, clock, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancel.ThrowIfCancellationRequested();
        }

        throw new RpcException(
            new Status(StatusCode.Unavailable, "This copy is stopping. The job goes on: watch it again.")
        );
    }

    /// <summary>Keeps a fit's tariff as a draft and returns the draft's id.</summary>
    public async Task<string> SaveDraftAsync(string jobId, Actor actor)
    {
        var job = await jobs.GetAsync(jobId);
        if (job.State != JobState.Succeeded)
        {
            throw new InputException("Only a fit that has succeeded can be saved.", "job_id", Refusal.Precondition);
        }

        var result = await versions.ContentAsync(job.Id);
        return await jobs.SaveDraftAsync(job.Id, result.Tariff, actor);
    }

    // One caller's request id always gives the same job id, so that a repeated call finds the first job.
    private async Task<string> JobIdAsync(string requestId, Actor actor)
    {
        if (requestId.Length == 0)
        {
            return Guid.NewGuid().ToString("N");
        }

        // An earlier release made the id from the request alone. A retry across the upgrade must still find its job.
        var earlier = await jobs.FindAsync(Hash(requestId));
        if (earlier is { Subject: "" } && earlier.CreatedBy == actor.Name)
        {
            return earlier.Id;
        }

        var caller = actor.Subject.Length > 0 ? actor.Subject : actor.Name;
        return Hash($"{caller}\0{requestId}");
    }

    private static string Hash(string text)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(text));
        return Convert.ToHexStringLower(hash, 0, IdBytes);
    }
}
