using System.Data.Common;
using System.Diagnostics;
using Dapper;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Storage;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Production;

/// <summary>Failures that do not announce themselves: frozen processes, and a database that is silent or cannot write.</summary>
[Collection(nameof(Cluster))]
public sealed class ClusterSilenceTests(Cluster cluster)
{
    private static readonly TimeSpan WritesResumeWithin = TimeSpan.FromSeconds(30);

    /// <summary>A quote waits under a second. The rest allows for a busy machine, and is below every other timeout.</summary>
    private static readonly TimeSpan QuoteWithin = TimeSpan.FromSeconds(2);

    private Clients Api => cluster.Api;

    [Fact]
    public async Task Writes_resume_within_30_seconds_when_a_silo_and_a_tariffs_replica_freeze_holding_their_locks()
    {
        var quote = await cluster.PublishAndQuoteAsync("frozen");
        var job = (await Api.Tariffs.ListJobsAsync(new())).Jobs[0].JobId;
        var key = await cluster.NewKeyAsync();
        var (frozenTariffs, otherTariffs) = (cluster["tariffs"][0], cluster["tariffs"][1]);
        using var database = Database.Postgres(cluster.Database);

        // The test holds both locks until each victim waits for one. Frozen, they then get them.
        await using var blocker = database.Open();
        await blocker.ExecuteAsync(
            "BEGIN; SELECT 1 FROM schemes FOR UPDATE; SELECT pg_advisory_xact_lock(hashtextextended('tariffs', 0))"
        );
        var cutOff = Enumerable
            .Range(0, 4)
            .Select(Task (_) => CopyAsync(frozenTariffs.As(key), quote))
            .Append(Api.ClaimAsync(quote, "cut off"))
            .ToList();
        await WaitingPodAsync(database, "tariffs");
        var frozenSilo = await WaitingPodAsync(database, "credibility");
        var survivor = cluster["credibility"].Single(silo => silo != frozenSilo).As(key);
        using (frozenSilo.Freeze())
        using (frozenTariffs.Freeze())
        {
            await blocker.ExecuteAsync("COMMIT");
            var clock = Stopwatch.StartNew();
            await AssertHoldsTransactionAsync(blocker, frozenSilo);
            await AssertHoldsTransactionAsync(blocker, frozenTariffs);

            await Task.WhenAll(
                Eventually.AnsweredAsync(() => survivor.ClaimAsync(quote, "cut off")),
                Eventually.AnsweredAsync(() => survivor.ClaimAsync(new(quote) { RiskClass = "D2" }, "other class")),
                Eventually.AnsweredAsync(() => CopyAsync(otherTariffs.As(key), quote)),
                otherTariffs.As(key).Tariffs.RenameJobAsync(new() { JobId = job, Title = "renamed" }).ResponseAsync
            );
            Assert.InRange(clock.Elapsed, TimeSpan.Zero, WritesResumeWithin);
        }

        // The others have declared the silo dead, so it must not go on.
        await Eventually.TrueAsync(() => Task.FromResult(!frozenSilo.IsRunning), () => frozenSilo.Log);
        await Task.WhenAll(cutOff)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        var after = await survivor.Credibility.GetClassAsync(
            new() { SchemeId = quote.SchemeId, Class = quote.RiskClass }
        );
        Assert.Equal(quote.ClassRevision + 1, after.State.Revision);
    }

    [Fact]
    public async Task With_the_database_silent_every_class_is_quoted_at_once_and_marked()
    {
        var before = await cluster.PublishAndQuoteAsync("silent");
        var replica = cluster["quoting"][0];
        var known = replica.As(await cluster.NewKeyAsync());
        var unseen = replica.As(await cluster.NewKeyAsync());
        await known.PriceAsync("silent");

        cluster.DatabaseProxy.Silence();
        try
        {
            await Eventually.TrueAsync(
                async () => (await QuoteInTimeAsync(known, "silent", "D1")).Warnings.Count == 2,
                () => "Quotes were not marked."
            );
            Assert.Equal(before.Total, (await QuoteInTimeAsync(known, "silent", "D1")).Total);
            Assert.True((await QuoteInTimeAsync(known, "silent", "D5")).ClassFactorStale);
            await RefusedAsync(StatusCode.Unavailable, () => QuoteInTimeAsync(unseen, "silent", "D1"), "database");
            await replica.HealthIsAsync("Degraded");
        }
        finally
        {
            cluster.DatabaseProxy.Resume();
        }

        await replica.HealthIsAsync("Healthy");
    }

    [Fact]
    public async Task With_one_of_two_replicas_frozen_a_new_quoting_replica_gets_ready_and_its_first_quotes_succeed()
    {
        var before = await cluster.PublishAndQuoteAsync("half");
        var replica = cluster["quoting"][0];
        var api = replica.As(await cluster.Identity.TokenAsync("underwriter-1", "underwriter"));
        var frozenSilo = cluster["credibility"][0];
        await replica.KillAsync();

        using (cluster["tariffs"][0].Freeze())
        using (frozenSilo.Freeze())
        {
            await replica.StartAsync();
            Assert.Equal(before.Total, (await api.PriceAsync("half")).Total);
            foreach (var district in Enumerable.Range(0, 6))
            {
                var quote = await QuoteInTimeAsync(api, "half", $"D{district}");
                Assert.Equal(before.ClassRevision, quote.ClassRevision);
            }

            await Eventually.TrueAsync(
                async () => before.Equals(await QuoteInTimeAsync(api, "half", "D1")),
                () => "The replicas that answer did not confirm the quote."
            );
            await frozenSilo.KillAsync();
        }
    }

    [Theory]
    [InlineData("read-only")]
    [InlineData("disk is full")]
    public async Task A_database_that_cannot_write_gives_unavailable_with_the_cause_and_quotes_go_on(string cause)
    {
        var name = cause.Replace(' ', '-');
        var quote = await cluster.PublishAndQuoteAsync(name);
        using var database = Database.Postgres(cluster.Database);
        await using var admin = database.Open();
        await admin.ExecuteAsync("SET default_transaction_read_only = off");
        Func<bool, Task> setFault =
            cause == "read-only" ? on => SetReadOnlyAsync(admin, on) : on => SetFullAsync(admin, on);

        await setFault(true);
        try
        {
            var save = Api.Quoting.SaveQuoteAsync(new() { RequestId = name, Input = Input(name) });
            await RefusedAsync(StatusCode.Unavailable, save, cause);
            await RefusedAsync(StatusCode.Unavailable, () => Api.ClaimAsync(quote, name), cause);
            await RefusedAsync(StatusCode.Unavailable, () => CopyAsync(Api, quote), cause);
            Assert.Equal(quote.Total, (await Api.PriceAsync(name)).Total);
        }
        finally
        {
            await setFault(false);
        }

        Assert.False((await Eventually.AnsweredAsync(() => Api.ClaimAsync(quote, name))).Duplicate);
    }

    private static async Task<string> CopyAsync(Clients api, Quote quote) =>
        (await api.Tariffs.CopyTariffAsync(new() { TariffId = quote.TariffId })).Version.TariffId;

    private static async Task<Quote> QuoteInTimeAsync(Clients api, string tariff, string district)
    {
        var input = Input(tariff);
        input.Risk["district"] = district;
        return (await api.Quoting.PriceAsync(new() { Input = input }, deadline: DateTime.UtcNow + QuoteWithin)).Quote;
    }

    private static Task AssertHoldsTransactionAsync(DbConnection connection, Server pod) =>
        Eventually.TrueAsync(
            () =>
                connection.ExecuteScalarAsync<bool>(
                    """
                    SELECT COUNT(*) > 0 FROM pg_stat_activity
                    WHERE application_name = @Address AND state = 'idle in transaction'
                    """,
                    new { pod.Address }
                ),
            () => $"{pod.Address} did not freeze inside a transaction."
        );

    /// <summary>As when a primary is demoted. Each session takes the setting before its next statement.</summary>
    private static async Task SetReadOnlyAsync(DbConnection admin, bool on)
    {
        await admin.ExecuteAsync($"ALTER SYSTEM SET default_transaction_read_only = {on}");
        await admin.ExecuteAsync("SELECT pg_reload_conf()");
        await Eventually.TrueAsync(
            async () =>
                on
                == await admin.ExecuteScalarAsync<bool>(
                    "SELECT reset_val = 'on' FROM pg_settings WHERE name = 'default_transaction_read_only'"
                ),
            () => "PostgreSQL did not take the setting."
        );
    }

    /// <summary>A test cannot fill a disk, so triggers raise the error that PostgreSQL gives for a full one.</summary>
    private static async Task SetFullAsync(DbConnection admin, bool on)
    {
        if (!on)
        {
            await admin.ExecuteAsync("DROP FUNCTION no_space CASCADE");
            return;
        }

        await admin.ExecuteAsync(
            """
            CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN RAISE disk_full; END'
            """
        );
        foreach (var table in new[] { "quotes", "scheme_ledger", "tariff_versions" })
        {
            await admin.ExecuteAsync($"CREATE TRIGGER no_space BEFORE INSERT ON {table} EXECUTE FUNCTION no_space()");
        }
    }

    private async Task<Server> WaitingPodAsync(Database database, string role)
    {
        Server? waiting = null;
        async Task<bool> IsOneWaitingAsync()
        {
            var addresses = await database.QueryAsync<string>(
                "SELECT application_name FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
            );
            waiting = cluster[role].FirstOrDefault(pod => addresses.Contains(pod.Address));
            return waiting is not null;
        }

        await Eventually.TrueAsync(IsOneWaitingAsync, () => $"No {role} pod waits for a lock.");
        return waiting!;
    }
}
