using Grpc.Core;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ratebook.Core;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults.Hosting;

namespace Ratebook.Quoting;

/// <summary>The published tariffs, held in memory so that quotes go on while the other services are down.</summary>
internal sealed partial class PublishedTariffs : BackgroundService, IHealthCheck
{
    /// <summary>A version that only prices past dates leaves memory when nobody has used it for this long.</summary>
    private static readonly TimeSpan MaxIdle = TimeSpan.FromDays(1);
    private static readonly TimeSpan LoadTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(200);

    /// <summary>Often enough to keep the lease, and to start loading a version before its publication is acknowledged.</summary>
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);

    private readonly TariffsService.TariffsServiceClient tariffs;
    private readonly ClassFactors classFactors;
    private readonly IHostApplicationLifetime lifetime;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly Leased<Dictionary<string, PublishedVersions>> publications;
    private readonly VersionCache<CheckedProduct> loaded;
    private volatile Holding holding;
    private volatile bool isReady;

    public PublishedTariffs(
        TariffsService.TariffsServiceClient tariffs,
        ClassFactors classFactors,
        IHostApplicationLifetime lifetime,
        TimeProvider time,
        ILogger<PublishedTariffs> logger
    )
    {
        this.tariffs = tariffs;
        this.classFactors = classFactors;
        this.lifetime = lifetime;
        this.time = time;
        this.logger = logger;
        publications = new(ListAsync, time);
        loaded = new(LoadAsync, time);
    }

    /// <summary>The tariffs' names, with the latest published first.</summary>
    public async Task<IEnumerable<string>> NamesAsync()
    {
        var (byName, _) = await publications.GetAsync();
        return byName.Keys;
    }

    /// <summary>The version that prices cover starting on a day. A lone tariff need not be named.</summary>
    public async ValueTask<InForce> FindAsync(string name, DateOnly start)
    {
        var (byName, stale) = await publications.GetAsync();
        var versions = VersionsOf(name, byName);
        var publication = versions.InForceOn(start);
        if (publication is null || publication.Retired)
        {
            throw NotInForce(versions, start, publication);
        }

        var tariff = await VersionAsync(publication.TariffId);
        return new InForce(publication, tariff, versions, stale);
    }

    /// <summary>The version in force on a day whose classes are in a credibility scheme, if there is one.</summary>
    public async Task<InForce?> UsingSchemeAsync(string schemeId, DateOnly day)
    {
        var (byName, stale) = await publications.GetAsync();
        foreach (var versions in byName.Values)
        {
            if (
                versions.InForceOn(day) is { Retired: false } publication
                && InForce.SchemesOf(publication).Contains(schemeId)
            )
            {
                return new InForce(publication, await VersionAsync(publication.TariffId), versions, stale);
            }
        }

        return null;
    }

    /// <summary>
    /// Ready once it can price every class of every tariff in force. It stays ready in an outage, which all replicas
    /// share, since taking them all out of service would stop the quotes that they can still give.
    /// </summary>
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var result = (isReady, holding) switch
        {
            (false, _) => HealthCheckResult.Unhealthy("The tariffs and their class factors have not been loaded yet."),
            (_, Holding.Missing) => HealthCheckResult.Degraded("A new version or its class factors are not loaded."),
            (_, Holding.Stale) => HealthCheckResult.Degraded("Quotes use the last known versions or class factors."),
            _ => HealthCheckResult.Healthy(),
        };
        return Task.FromResult(result);
    }

    public override void Dispose()
    {
        loaded.Dispose();
        base.Dispose();
    }

    /// <summary>
    /// Loads every version that is or will be in force, and its class factors, before anyone asks, so that an outage
    /// finds them here. It evicts the others once they are idle.
    /// </summary>
    internal async Task RefreshAsync()
    {
        var (byName, stale) = await publications.GetAsync();
        var inForce = byName.Values.SelectMany(versions => versions.InForceFrom(time.Today())).ToList();
        var needed = inForce.Select(publication => publication.TariffId).ToHashSet();
        var schemes = inForce.SelectMany(InForce.SchemesOf).ToHashSet();
        var factors = await classFactors.HoldAsync(schemes);
        await Task.WhenAll(needed.Select(id => VersionAsync(id).AsTask()));
        holding = stale && factors == Holding.Current ? Holding.Stale : factors;
        isReady |= holding != Holding.Missing;

        // In an outage, what is evicted could not be loaded again.
        if (holding == Holding.Current)
        {
            loaded.Sweep(pinned: needed, MaxIdle);
            classFactors.Sweep(pinned: schemes, MaxIdle);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await lifetime.StartedAsync(stoppingToken);
        var lastStatus = StatusCode.OK;
        while (true)
        {
            try
            {
                await RefreshAsync();
                lastStatus = StatusCode.OK;
            }
            catch (RpcException failure)
            {
                // An outage is logged once, and not at every retry.
                if (failure.StatusCode != lastStatus && !lifetime.ApplicationStopping.IsCancellationRequested)
                {
                    LogNotLoaded(failure.StatusCode);
                }

                lastStatus = failure.StatusCode;
                holding = Holding.Missing;
                await Task.Delay(RetryDelay, time, stoppingToken);
            }

            await Task.Delay(RefreshInterval, time, stoppingToken);
        }
    }

    /// <summary>A large version takes a while to load, so a quote waits for it as long as Tariffs answers.</summary>
    private async ValueTask<CheckedProduct> VersionAsync(string id)
    {
        var version = loaded.GetAsync(id);
        while (!version.IsCompleted)
        {
            var (_, isTariffsAway) = await publications.GetAsync();
            await Task.WhenAny(version, Task.Delay(RefreshInterval, time));
            if (isTariffsAway && !version.IsCompleted)
            {
                var message =
                    "Tariffs cannot be reached, and the version for that date is not held. Try again shortly.";
                throw new RpcException(new Status(StatusCode.Unavailable, message));
            }
        }

        return await version;
    }

    private static PublishedVersions VersionsOf(string name, Dictionary<string, PublishedVersions> byName)
    {
        if (name.Length == 0 && byName.Count == 1)
        {
            return byName.Values.First();
        }

        // Programs that were written against the demo's first tariff name none.
        if (name.Length == 0 && byName.Keys.Order(StringComparer.Ordinal).SequenceEqual(["demo", "demo-product"]))
        {
            return byName["demo"];
        }

        if (!byName.TryGetValue(name, out var versions))
        {
            throw Unknown(name, [.. byName.Keys]);
        }

        return versions;
    }

    private static InputException Unknown(string name, List<string> known)
    {
        if (known.Count == 0)
        {
            return new InputException("No tariff is published yet.", "tariff", Refusal.Precondition);
        }

        if (name.Length == 0)
        {
            return new InputException($"Several tariffs are published, so name one: {Wording.List(known)}.", "tariff");
        }

        return new InputException(
            $"No tariff named {Wording.Quoted(name)} is published. There are: {Wording.List(known)}.",
            "tariff",
            Refusal.NotFound
        );
    }

    private static InputException NotInForce(PublishedVersions versions, DateOnly day, Publication? retired)
    {
        var reason = retired is null
            ? $"The first takes effect on {Days.Text(versions.FirstDay)}."
            : $"Version {retired.Number} covered that date and has been retired.";
        return new InputException(
            $"No version of {Wording.Quoted(versions.Name)} is in force on {Days.Text(day)}. {reason}",
            "start_date",
            Refusal.Precondition
        );
    }

    /// <summary>The publications by tariff, latest first, without the tariffs that are wholly retired.</summary>
    private async Task<(Dictionary<string, PublishedVersions> ByName, TimeSpan Lease)> ListAsync(DateTime deadline)
    {
        var response = await tariffs.ListPublicationsAsync(new(), deadline: deadline);
        var byName = response
            .Publications.Reverse()
            .GroupBy(publication => publication.Name)
            .Where(versions => versions.Any(version => !version.Retired))
            .ToDictionary(versions => versions.Key, versions => new PublishedVersions(versions));
        return (byName, TimeSpan.FromMilliseconds(response.LeaseMs));
    }

    private async Task<CheckedProduct> LoadAsync(string id)
    {
        var deadline = time.GetUtcNow().UtcDateTime + LoadTimeout;
        var response = await tariffs.GetTariffAsync(new() { TariffId = id }, deadline: deadline);
        return new CheckedProduct(response.Tariff);
    }

    [LoggerMessage(LogLevel.Warning, "The published tariffs cannot be loaded: the Tariffs service gives {Status}")]
    private partial void LogNotLoaded(StatusCode status);
}
