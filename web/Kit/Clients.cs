using Grpc.Core;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Calls;

namespace Ratebook.Web.Kit;

/// <summary>The services, called as the person at the browser.</summary>
public sealed class Clients : ServiceClients
{
    public Clients(ServiceChannels channels) => Invoker = channels.For(() => User);

    public override CallInvoker Invoker { get; }

    /// <summary>Nobody, with no role, until the login is known.</summary>
    public Caller User { get; set; } = new("", "");

    /// <summary>The newest portfolios, for a list to choose from.</summary>
    public async Task<IReadOnlyList<Portfolio>> PortfolioChoicesAsync(CancellationToken cancel) =>
        (await Portfolios.ListPortfoliosAsync(new() { PageSize = 200 }, cancellationToken: cancel)).Portfolios;

    /// <summary>The newest versions, for a list to choose from.</summary>
    public async Task<IReadOnlyList<TariffVersion>> VersionChoicesAsync(CancellationToken cancel) =>
        (await Tariffs.ListTariffsAsync(new() { PageSize = 500 }, cancellationToken: cancel)).Versions;

    public async Task<Portfolio> PortfolioAsync(string id, CancellationToken cancel) =>
        (await Portfolios.GetPortfolioAsync(new() { PortfolioId = id }, cancellationToken: cancel)).Portfolio;

    /// <summary>Null if the portfolio has been deleted.</summary>
    public async Task<Portfolio?> FindPortfolioAsync(string id, CancellationToken cancel)
    {
        try
        {
            return await PortfolioAsync(id, cancel);
        }
        catch (RpcException deleted) when (deleted.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    public async Task<GetTariffResponse> TariffAsync(string id, CancellationToken cancel) =>
        await Tariffs.GetTariffAsync(new() { TariffId = id }, cancellationToken: cancel);

    public async Task<IReadOnlyList<string>> ProductsAsync(CancellationToken cancel) =>
        (await Quoting.ListProductsAsync(new(), cancellationToken: cancel)).Tariffs;

    public async Task<Protos.Quoting.V1.SavedQuote> QuoteAsync(string id, CancellationToken cancel) =>
        (await Quoting.GetQuoteAsync(new() { QuoteId = id }, cancellationToken: cancel)).Saved;

    public async Task WriteSpecAsync(Protos.Spec.V1.Spec spec, Stream file, CancellationToken cancel) =>
        await file.WriteAsync(
            System.Text.Encoding.UTF8.GetBytes(
                (
                    await Tariffs.FormatSpecAsync(
                        new() { Spec = SpecFile.WithItsTables(spec) },
                        cancellationToken: cancel
                    )
                ).Yaml
            ),
            cancel
        );

    /// <summary>Reports each change of a job, and returns it as it ended.</summary>
    public async Task<Job> FollowAsync(Job job, Action<Job> changed, CancellationToken cancel)
    {
        changed(job);
        while (job.State is JobState.Queued or JobState.Running)
        {
            using var watch = Tariffs.WatchJob(new() { JobId = job.JobId }, cancellationToken: cancel);
            await foreach (var update in watch.ResponseStream.ReadAllAsync(cancel))
            {
                changed(job = update.Job);
            }
        }

        return job;
    }
}
