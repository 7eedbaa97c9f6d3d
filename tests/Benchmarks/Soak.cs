using System.Diagnostics;
using Ratebook.EndToEnd.Harness;

namespace Ratebook.Benchmarks;

/// <summary>Kills and freezes silos, Quoting and PostgreSQL at random under steady writes, and then counts the writes.</summary>
internal sealed class Soak(SmallCluster cluster, Random random)
{
    public const int DefaultFaults = 300;

    /// <summary>This share of freezes outlasts PostgreSQL's patience with a stalled transaction.</summary>
    private const double LongFreezeShare = 0.04;
    private const double LongFreezeSeconds = 17;
    private const double MinFreezeSeconds = 0.2;
    private const double MaxFreezeSeconds = 8;

    public static async Task<bool> RunAsync(int faults, int seed)
    {
        await using var cluster = new SmallCluster(silos: 2, quotingReplicas: 2);
        await cluster.ReadyAsync();
        var tariffs = cluster.Rest.Api;
        await tariffs.PublishAsync(await tariffs.FitAsync(await tariffs.UploadSmallAsync(), SmallPortfolio.Spec));
        var traffic = await SoakTraffic.StartAsync(cluster);

        var soak = new Soak(cluster, new Random(seed));
        var done = new List<string>();
        var slowest = 0.0;
        var clock = Stopwatch.StartNew();
        while (done.Count < faults && !traffic.HasFailed)
        {
            var fault = await soak.InjectAsync();
            var seconds = await Measure.SecondsAsync(() => Task.WhenAll(cluster.ReadyAsync(), traffic.ProgressAsync()));
            slowest = Math.Max(slowest, seconds);
            done.Add(fault);
            await Console.Error.WriteLineAsync($"{done.Count}: {fault}, and all was back {seconds:F1} s later");
        }

        await cluster.ReadyAsync();
        Measure.Report("Faults", $"{done.Count} in {clock.Elapsed.TotalMinutes:F0} minutes, from seed {seed}");
        foreach (var (fault, count) in done.CountBy(fault => fault).OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            Measure.Report(fault, $"{count}");
        }

        Measure.Report("Longest from the end of a fault until all were ready and writing", $"{slowest:F1} s");
        return await traffic.StopAndCheckAsync();
    }

    private async Task<string> InjectAsync()
    {
        var isKill = random.Next(2) == 0;
        var replica = random.Next(2);
        var (name, server) = random.Next(3) switch
        {
            0 => ("A silo", cluster.Silos[replica]),
            1 => ("Quoting", cluster.Quoting[replica]),
            _ => ("PostgreSQL", null),
        };
        if (!isKill)
        {
            using var frozen = server?.Freeze() ?? cluster.Postgres.Freeze();
            await Task.Delay(FreezeLength());
            return $"{name} frozen";
        }

        if (server is null)
        {
            cluster.Postgres.Crash();
            cluster.Postgres.Start();
        }
        else
        {
            await server.KillAsync();
        }

        return $"{name} killed";
    }

    /// <summary>Even on a log scale, so that freezes fall on both sides of every timeout.</summary>
    private TimeSpan FreezeLength()
    {
        var seconds = MinFreezeSeconds * Math.Pow(MaxFreezeSeconds / MinFreezeSeconds, random.NextDouble());
        return TimeSpan.FromSeconds(random.NextDouble() < LongFreezeShare ? LongFreezeSeconds : seconds);
    }
}
