using System.Diagnostics;
using Dapper;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Credibility.V1;
using Ratebook.ServiceDefaults.Following;
using Ratebook.Storage;

namespace Ratebook.Benchmarks;

/// <summary>Reads and writes of a scheme with 100,000 classes on PostgreSQL, while a follower keeps a copy as Quoting does.</summary>
internal sealed class Classes(SmallCluster cluster)
{
    private const string SchemeId = "large";
    private const int Count = 100_000;
    private const int Callers = 64;
    private const int Singles = 1000;
    private const int ConcurrentWrites = 20_000;

    /// <summary>It has no factor in common with the count, so that stepping by it visits every class in a scattered order.</summary>
    private const int Stride = 7919;

    public static async Task RunAsync()
    {
        foreach (var silos in new[] { 1, 2 })
        {
            await using var cluster = new SmallCluster(silos, quotingReplicas: 0);
            await cluster.ReadyAsync();
            await new Classes(cluster).MeasureAsync(silos == 1 ? "One silo" : "Two silos");
        }
    }

    private static string NameOf(int number) => $"class {(long)number * Stride % Count}";

    private static ClassExperience Row(int number, string period) =>
        new()
        {
            Class = NameOf(number),
            Period = period,
            Weight = 1 + (number % 9),
            Claims = number % 4,
        };

    private static async Task<double> RateAsync(int calls, Func<int, Task> call)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = Callers };
        var seconds = await Measure.SecondsAsync(() =>
            Parallel.ForAsync(0, calls, options, async (number, _) => await call(number))
        );
        return calls / seconds;
    }

    /// <summary>The milliseconds of calls made one at a time, in rising order.</summary>
    private static async Task<List<double>> LatenciesAsync(Func<int, Task> call)
    {
        var milliseconds = new List<double>();
        for (var number = 0; number < Singles; number++)
        {
            milliseconds.Add(1000 * await Measure.SecondsAsync(() => call(number)));
        }

        return [.. milliseconds.Order()];
    }

    private static string Describe(List<double> latencies) =>
        $"median {latencies[Singles / 2]:F2} ms, p99 {latencies[Singles * 99 / 100]:F1} ms";

    private async Task MeasureAsync(string label)
    {
        var opening = Enumerable.Range(0, Count).Select(number => Row(number, "2020"));
        await Silo(0).CreateSchemeAsync(new() { SchemeId = SchemeId, Experience = { opening } });
        var clock = Stopwatch.StartNew();
        using var follower = new SchemeFollower(
            SchemeId,
            firstSequence: 0,
            async (request, cancel) => await Silo(0).FollowSchemeAsync(request, cancellationToken: cancel),
            TimeProvider.System,
            Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance
        );
        await Eventually.TrueAsync(() => Task.FromResult(follower.Copy.IsCurrent), () => "The copy did not load.");
        Measure.Report($"{label}: a follower loads every class", $"{clock.Elapsed.TotalSeconds:F1} s");

        Measure.Report($"{label}: first reads, which activate", $"{await RateAsync(Count, ReadAsync):N0}/s");
        Measure.Report($"{label}: reads", $"{await RateAsync(Count, ReadAsync):N0}/s");
        Measure.Report($"{label}: one read", Describe(await LatenciesAsync(ReadAsync)));

        var writes = await RateAsync(ConcurrentWrites, number => WriteAsync(number, "many"));
        Measure.Report($"{label}: writes", $"{writes:N0}/s");
        Measure.Report($"{label}: one write", Describe(await LatenciesAsync(number => WriteAsync(number, "one"))));
        Measure.Report($"{label}: its transaction alone", Describe(await TransactionsAsync()));
        Measure.Report(
            $"{label}: a stream with a record for each class",
            $"{Count / await Measure.SecondsAsync(StreamAsync):N0}/s"
        );
        Assert.Equal(4, follower.Copy.Find(NameOf(0))?.Revision);
        Measure.Report($"{label}: peak memory of a silo", $"{cluster.Silos.Max(silo => silo.PeakBytes) >> 20:N0} MB");
    }

    private CredibilityService.CredibilityServiceClient Silo(int turn) =>
        cluster.Silos[turn % cluster.Silos.Count].Api.Credibility;

    private async Task ReadAsync(int number) =>
        await Silo(number).GetClassEstimateAsync(new() { SchemeId = SchemeId, Class = NameOf(number) });

    private async Task WriteAsync(int number, string period) =>
        await Silo(number)
            .RecordExperienceAsync(
                new()
                {
                    SchemeId = SchemeId,
                    RequestId = $"{period}/{number}",
                    Experience = Row(number, period),
                }
            );

    private async Task StreamAsync()
    {
        using var call = Silo(0).RecordExperienceStream();
        for (var number = 0; number < Count; number++)
        {
            await call.RequestStream.WriteAsync(
                new()
                {
                    SchemeId = SchemeId,
                    RequestId = $"stream/{number}",
                    Experience = Row(number, "stream"),
                }
            );
        }

        await call.RequestStream.CompleteAsync();
        Assert.Equal(Count, (await call).Recorded);
    }

    /// <summary>The three statements of a write and their commit, sent straight to the same tables for another scheme.</summary>
    private async Task<List<double>> TransactionsAsync()
    {
        await Silo(0).CreateSchemeAsync(new() { SchemeId = "bare" });
        using var database = Database.Postgres(cluster.Database);
        string[] statements =
        [
            "INSERT INTO scheme_ledger VALUES ('bare', @name, @name, '', 1, 1, 1, '', '', '', 0)",
            "UPDATE schemes SET sequence = sequence + 1 WHERE scheme_id = 'bare'",
            "INSERT INTO scheme_classes VALUES ('bare', @name, 1, 1, 1, 1)",
        ];
        return await LatenciesAsync(number =>
            database.WriteAsync(async connection =>
            {
                foreach (var statement in statements)
                {
                    await connection.ExecuteAsync(statement, new { name = NameOf(number) });
                }

                return true;
            })
        );
    }
}
