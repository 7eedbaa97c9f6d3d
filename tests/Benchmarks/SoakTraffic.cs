using System.Collections.Concurrent;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Storage;

namespace Ratebook.Benchmarks;

/// <summary>
/// Records claims and saves quotes, repeating each until it is acknowledged, as a client should. After each claim it
/// asks for a quote, which must have that claim or say that it is stale.
/// </summary>
internal sealed class SoakTraffic(SmallCluster cluster, Quote opening)
{
    private const int Classes = 6;
    private const int Recorders = 8;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(2.5);

    private readonly ConcurrentBag<string> claims = [];
    private readonly ConcurrentBag<string> saves = [];
    private readonly ConcurrentDictionary<string, int> counts = new();
    private Task[] loops = [];
    private volatile bool isStopping;

    public bool HasFailed => loops.Any(loop => loop.IsFaulted);

    private static DateTime Deadline => DateTime.UtcNow + CallTimeout;

    public static async Task<SoakTraffic> StartAsync(SmallCluster cluster)
    {
        var traffic = new SoakTraffic(cluster, await cluster.Quoting[0].Api.PriceAsync("motor"));
        traffic.loops = [.. Enumerable.Range(0, Recorders).Select(traffic.RecordAsync), traffic.SaveAsync()];
        return traffic;
    }

    /// <summary>Waits until more claims and quotes have been acknowledged than can have been under way.</summary>
    public Task ProgressAsync()
    {
        var (claimsBefore, savesBefore) = (claims.Count, saves.Count);
        return Eventually.TrueAsync(
            () =>
                Task.FromResult(
                    HasFailed || (claims.Count > claimsBefore + Recorders && saves.Count > savesBefore + 1)
                ),
            () => "Writes did not resume."
        );
    }

    /// <summary>Reports what was sent and what is stored. False if anything was lost, doubled or silently old.</summary>
    public async Task<bool> StopAndCheckAsync()
    {
        isStopping = true;
        await Task.WhenAll(loops);
        using var database = Database.Postgres(cluster.Database);
        var ledger = await database.QueryAsync<string>("SELECT note FROM scheme_ledger WHERE period = 'soak'");
        var stored = await database.QueryAsync<byte[]>("SELECT content FROM quotes");
        var quotes = stored.ConvertAll(content => SavedQuote.Parser.ParseFrom(content).Reference);
        var wrong = Compare("Claims", claims, ledger) + Compare("Saved quotes", saves, quotes);
        var wrongClasses = 0;
        for (var district = 0; district < Classes; district++)
        {
            wrongClasses += await AgreesEverywhereAsync($"D{district}") ? 0 : 1;
        }

        Measure.Report("Classes whose grain or quotes differ from the acknowledged claims", $"{wrongClasses}");
        foreach (var (what, count) in counts.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            Measure.Report(what, $"{count:N0}");
        }

        var missed = counts.GetValueOrDefault(Missed);
        Measure.Report("Quotes that were silently old", $"{missed}");
        return wrong + wrongClasses + missed == 0;
    }

    private static string Missed => "Quotes after a claim: without it, and not marked";

    private static int Compare(string what, ConcurrentBag<string> acknowledged, List<string> stored)
    {
        var lost = acknowledged.Except(stored).Count();
        var doubled = stored.Count - stored.Intersect(acknowledged).Count();
        Measure.Report(what, $"{acknowledged.Count:N0} acknowledged, {lost} lost, {doubled} doubled");
        return lost + doubled;
    }

    private static Clients AnyOf(IReadOnlyList<Server> replicas) => replicas[Random.Shared.Next(replicas.Count)].Api;

    private static QuoteInput InputOf(string riskClass)
    {
        var input = Steps.Input("motor");
        input.Risk["district"] = riskClass;
        return input;
    }

    private void Count(string what) => counts.AddOrUpdate(what, 1, (_, count) => count + 1);

    private async Task RecordAsync(int recorder)
    {
        for (var number = 0; !isStopping; number++)
        {
            var riskClass = $"D{(recorder + number) % Classes}";
            var id = $"{riskClass}/{recorder}/{number}";
            var request = new Protos.Credibility.V1.RecordExperienceRequest
            {
                SchemeId = opening.SchemeId,
                RequestId = id,
                Note = id,
                Experience = new()
                {
                    Class = riskClass,
                    Period = "soak",
                    Weight = 1,
                    Claims = 1,
                },
            };
            var recorded = await RepeatAsync(() =>
                AnyOf(cluster.Silos).Credibility.RecordExperienceAsync(request, deadline: Deadline)
            );
            claims.Add(id);
            if (recorded.Duplicate)
            {
                Count("Claims whose first acknowledgement was lost");
            }

            var priced = await RepeatAsync(() =>
                AnyOf(cluster.Quoting).Quoting.PriceAsync(new() { Input = InputOf(riskClass) }, deadline: Deadline)
            );
            var hasClaim = priced.Quote.ClassRevision >= recorded.Entry.Revision;
            var unmarked = hasClaim ? "Quotes after a claim: with it" : Missed;
            Count(priced.Quote.ClassFactorStale ? "Quotes after a claim: marked as stale" : unmarked);
            await Task.Delay(Pause);
        }
    }

    private async Task SaveAsync()
    {
        for (var number = 0; !isStopping; number++)
        {
            var request = new SaveQuoteRequest
            {
                RequestId = $"{number}",
                Reference = $"{number}",
                Input = InputOf("D1"),
            };
            await RepeatAsync(() => AnyOf(cluster.Quoting).Quoting.SaveQuoteAsync(request, deadline: Deadline));
            saves.Add(request.Reference);
            await Task.Delay(Pause);
        }
    }

    /// <summary>Repeats a call after any failure, and counts the failures by status.</summary>
    private Task<T> RepeatAsync<T>(Func<AsyncUnaryCall<T>> call) =>
        Eventually.AnsweredAsync(async () =>
        {
            try
            {
                return await call();
            }
            catch (RpcException failure)
            {
                var isExpected = failure.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded;
                Count($"Calls repeated after {(isExpected ? failure.StatusCode : failure.Status.Detail)}");
                throw new RpcException(new Status(StatusCode.Unavailable, failure.Message));
            }
        });

    private async Task<bool> AgreesEverywhereAsync(string riskClass)
    {
        var acknowledged = claims.Count(id => id.StartsWith(riskClass, StringComparison.Ordinal));
        var held = await RepeatAsync(() =>
            AnyOf(cluster.Silos).Credibility.GetClassAsync(new() { SchemeId = opening.SchemeId, Class = riskClass })
        );
        var agrees =
            held.State.Revision == opening.ClassRevision + acknowledged
            && held.Periods.Single(period => period.Period == "soak").Claims == acknowledged;
        foreach (var replica in cluster.Quoting)
        {
            await replica.HealthIsAsync("Healthy");
            var priced = await replica.Api.Quoting.PriceAsync(new() { Input = InputOf(riskClass) });
            agrees &= priced.Quote.ClassRevision == held.State.Revision;
        }

        return agrees;
    }
}
