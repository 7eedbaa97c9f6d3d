using System.Collections.Concurrent;
using Grpc.Core;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Ratebook.Core;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Pricing;
using Ratebook.ServiceDefaults.Hosting;

namespace Ratebook.Quoting;

/// <summary>A published version, ready to price. Stale if Tariffs could not confirm that it is still the one in force.</summary>
internal readonly record struct InForce(Publication Publication, RateCard Card, bool Stale);

/// <summary>The published tariffs, held in memory so that quotes go on while the other services are down.</summary>
internal sealed class Catalogue : BackgroundService, IHealthCheck
{
    private readonly TariffsService.TariffsServiceClient tariffs;
    private readonly IHostApplicationLifetime lifetime;
    private readonly Leased<Dictionary<string, List<Publication>>> publications;
    private readonly ConcurrentDictionary<string, Task<RateCard>> cards = new();
    private volatile bool loaded;

    public Catalogue(TariffsService.TariffsServiceClient tariffs, IHostApplicationLifetime lifetime)
    {
        (this.tariffs, this.lifetime) = (tariffs, lifetime);
        publications = new(async deadline =>
        {
            var list = await tariffs.ListPublicationsAsync(new(), deadline: deadline);
            return (list.Publications.Reverse().GroupBy(one => one.Name).Where(all => all.Any(one => !one.Retired)).ToDictionary(all => all.Key, all => all.ToList()), list.LeaseMs);
        });
    }

    /// <summary>Latest publication first.</summary>
    public async Task<IEnumerable<string>> NamesAsync() => (await publications.GetAsync()).Value.Keys;

    public async ValueTask<InForce> FindAsync(string name, DateOnly start)
    {
        var (byName, stale) = await publications.GetAsync();
        var versions = name.Length == 0 && byName.Count == 1 ? byName.Values.First() : byName.GetValueOrDefault(name) ?? throw Unknown(name, byName.Keys);
        var day = RatedRisk.Text(start);
        var publication = Publications.For(versions, day);
        if (publication is null or { Retired: true })
        {
            var why = publication is null ? $"The first takes effect on {versions.Min(one => one.EffectiveDate)}." : $"Version {publication.Number} covered that date and has been retired.";
            throw new InputException($"No version of {Wording.Quoted(versions[0].Name)} is in force on {day}. {why}", "start_date", Refusal.Precondition);
        }

        return new InForce(publication, await CardAsync(publication.TariffId), stale);
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(loaded ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy("The published tariffs have not been loaded yet."));

    // Loads every version that is or will be in force before anyone asks, so that an outage of Tariffs finds them here.
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await lifetime.StartedAsync(stoppingToken);
        while (true)
        {
            try
            {
                var today = RatedRisk.Text(DateOnly.FromDateTime(DateTime.UtcNow));
                foreach (var versions in (await publications.GetAsync()).Value.Values)
                {
                    var current = Publications.For(versions, today);
                    await Task.WhenAll(versions.Where(one => !one.Retired && (one == current || string.CompareOrdinal(one.EffectiveDate, today) > 0)).Select(one => CardAsync(one.TariffId)));
                }

                loaded = true;
            }
            catch (RpcException)
            {
                // Tariffs is not there yet, or is away. Quotes say so themselves.
            }

            await Task.Delay(loaded ? 1000 : 100, stoppingToken);
        }
    }

    private static InputException Unknown(string name, IReadOnlyCollection<string> known) =>
        known.Count == 0 ? new InputException("No tariff is published yet.", "tariff", Refusal.Precondition)
        : name.Length == 0 ? new InputException($"Several tariffs are published, so name one: {Wording.List(known)}.", "tariff")
        : new InputException($"No tariff named {Wording.Quoted(name)} is published. There are: {Wording.List(known)}.", "tariff", Refusal.NotFound);

    private Task<RateCard> CardAsync(string id)
    {
        if (cards.TryGetValue(id, out var card) && !card.IsFaulted)
        {
            return card;
        }

        lock (cards)
        {
            return cards.TryGetValue(id, out card) && !card.IsFaulted ? card : cards[id] = LoadAsync(id);
        }
    }

    private async Task<RateCard> LoadAsync(string id) => new((await tariffs.GetTariffAsync(new() { TariffId = id }, deadline: DateTime.UtcNow.AddSeconds(20))).Tariff);
}
