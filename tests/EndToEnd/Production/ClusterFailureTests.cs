using Dapper;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.ServiceDefaults.Access;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Production;

[Collection(nameof(Cluster))]
public sealed class ClusterFailureTests(Cluster cluster)
{
    private Clients Api => cluster.Api;

    [Fact]
    public async Task The_main_job_runs_across_processes_with_each_step_by_its_own_role()
    {
        await cluster.ReadyAsync();
        var (author, approver) = (
            cluster.As(new Caller("actuary-1", "actuary,approver")),
            cluster["tariffs"][1].As(await cluster.Identity.TokenAsync("approver-1", "approver"))
        );
        var id = await author.FitAsync(await author.UploadSmallAsync(), SpecNamed("main"));
        await RefusedAsync(StatusCode.PermissionDenied, () => author.ApproveAsync(id), "someone else");
        var copied = (await Api.Tariffs.CopyTariffAsync(new() { TariffId = id })).Version.TariffId;
        await RefusedAsync(StatusCode.PermissionDenied, () => author.ApproveAsync(copied), "someone else");
        await RefusedAsync(
            StatusCode.PermissionDenied,
            author.Credibility.CreateSchemeAsync(new() { SchemeId = "forged", TariffId = id }),
            "publishing"
        );
        await approver.PublishAsync(id);

        using var files = SmallPortfolio.Write();
        (await Cli.RunAsync("fit", files["spec.yaml"], "--out", files["tariff.json"])).Success();
        var expected = (double)
            (await Cli.RunAsync("quote", files["tariff.json"], files["risks.csv"], "--json")).Json()["quotes"]![0]![
                "total_premium"
            ]!;
        var token = await cluster.Identity.TokenAsync("underwriter-1", "underwriter");
        foreach (var copy in cluster["quoting"])
        {
            Assert.Equal(
                expected,
                double.Parse(
                    (await copy.As(token).PriceAsync("main")).Total,
                    System.Globalization.CultureInfo.InvariantCulture
                )
            );
        }

        var trail = (await Api.Tariffs.ListAuditEntriesAsync(new() { TariffId = id })).Entries;
        Assert.Equal(
            [("published", "approver-1"), ("approved", "approver-1"), ("created", "actuary-1")],
            trail.Select(entry => (entry.Action, entry.Actor))
        );
        Assert.All(cluster.Pods, pod =>
            Assert.DoesNotContain(new[] { Cluster.ServiceKey, token, "actuary-1", "diesel" }, pod.Log.Contains)
        );
    }

    [Fact]
    public async Task When_a_silo_is_killed_every_acknowledged_record_counts_once_and_quotes_go_on()
    {
        var quote = await cluster.PublishAndQuoteAsync("silo");
        var acknowledged = 0;
        var classes = Enumerable
            .Range(0, 6)
            .Select(district => new Quote(quote) { RiskClass = $"D{district}" })
            .ToList();
        var writers = Task.WhenAll(
            classes.Select(async own =>
            {
                for (var i = 0; i < 20; i++)
                {
                    await Eventually.AnsweredAsync(() => Api.ClaimAsync(own, $"{own.RiskClass}-{i}"));
                    Interlocked.Increment(ref acknowledged);
                }
            })
        );
        await Eventually.TrueAsync(
            () => Task.FromResult(acknowledged >= 24 || writers.IsCompleted),
            () => "No records were acknowledged."
        );
        await cluster["credibility"][0].KillAsync();
        Assert.True(acknowledged < 120);
        while (!writers.IsCompleted)
        {
            await Api.PriceAsync("silo");
            await Task.Delay(20);
        }

        await writers;
        foreach (var own in classes)
        {
            // Three years from the fit, and then the twenty records.
            Assert.Equal(
                23,
                (
                    await Api.Credibility.GetClassEstimateAsync(
                        new() { SchemeId = own.SchemeId, Class = own.RiskClass }
                    )
                ).Revision
            );
            Assert.Equal(
                20,
                (
                    await Api.Credibility.ListLedgerAsync(
                        new()
                        {
                            SchemeId = own.SchemeId,
                            Class = own.RiskClass,
                            PageSize = 100,
                        }
                    )
                ).Entries.Count(entry => entry.RequestId.StartsWith($"{own.RiskClass}-", StringComparison.Ordinal))
            );
        }

        await Eventually.TrueAsync(
            async () => await Api.PriceAsync("silo") is { ClassRevision: 23, ClassFactorStale: false },
            () => "Quotes did not catch up."
        );
    }

    [Fact]
    public async Task Quotes_go_on_without_the_fitting_services_and_say_so_when_a_factor_is_stale()
    {
        var before = await cluster.PublishAndQuoteAsync("alone");
        foreach (var copy in new[] { "portfolios", "frequency", "severity", "tail" }.SelectMany(role => cluster[role]))
        {
            Assert.Equal(0, await copy.StopAsync());
        }

        Assert.Equal(before, await Api.PriceAsync("alone"));
        await Task.WhenAll(cluster["credibility"].Concat(cluster["tariffs"]).Select(copy => copy.KillAsync()));
        var stale = before;
        await Eventually.TrueAsync(
            async () => (stale = await Api.PriceAsync("alone")).Warnings.Count == 2,
            () => $"{stale}"
        );
        Assert.Equal((before.Total, true), (stale.Total, stale.ClassFactorStale));
        var unknown = Input("alone");
        unknown.Risk["district"] = "D4";

        // This call may reach the other replica, whose lease can last a little longer.
        await Eventually.TrueAsync(
            async () => (await Api.Quoting.PriceAsync(new() { Input = unknown })).Quote.ClassFactorStale,
            () => "A class that had not been quoted was not marked as stale."
        );

        await cluster.ReadyAsync();
        await Eventually.TrueAsync(
            async () => before.Equals(await Api.PriceAsync("alone")),
            () => "Quotes stayed stale."
        );

        // Each copy must find its way back by itself, for every class.
        await Task.WhenAll(cluster["quoting"].Select(copy => copy.HealthIsAsync("Healthy")));
        var token = await cluster.Identity.TokenAsync("underwriter-1", "underwriter");
        foreach (
            var (copy, district) in cluster["quoting"]
                .SelectMany(copy => Enumerable.Range(2, 4).Select(district => (copy, district)))
        )
        {
            unknown.Risk["district"] = $"D{district}";
            Assert.False(
                (
                    await Eventually.AnsweredAsync(() =>
                        copy.As(token).Quoting.PriceAsync(new() { Input = unknown }).ResponseAsync
                    )
                )
                    .Quote
                    .ClassFactorStale
            );
        }
    }

    [Fact]
    public async Task A_crash_of_postgresql_loses_nothing_that_was_acknowledged()
    {
        var quote = await cluster.PublishAndQuoteAsync("crash");
        await Api.ClaimAsync(quote, "before");
        var saved = (await Api.Quoting.SaveQuoteAsync(new() { RequestId = "crash", Input = Input("crash") })).Saved;
        var job = await Interruptions.StartLongFitAsync(Api, "fit-in-crash");
        var unpriced = Input("crash");
        unpriced.Risk["district"] = "D4";
        var estimate = await Api.Credibility.GetClassEstimateAsync(new() { SchemeId = quote.SchemeId, Class = "D4" });
        cluster.Postgres.Crash();
        try
        {
            Assert.Equal(quote.PurePremium, (await Api.PriceAsync("crash")).PurePremium);
            await RefusedAsync(
                StatusCode.Unavailable,
                Api.Quoting.SaveQuoteAsync(new() { RequestId = "during", Input = Input("crash") })
            );

            // No replica has priced this class yet.
            var last = new Quote();
            await Eventually.TrueAsync(
                async () => (last = (await Api.Quoting.PriceAsync(new() { Input = unpriced })).Quote).ClassFactorStale,
                () => "The quote was not marked."
            );
            Assert.Equal(estimate.Estimate, last.ClassFactor);
            await cluster["quoting"][0].HealthIsAsync("Degraded");
        }
        finally
        {
            await cluster.RestartPostgresAsync();
        }

        Assert.Equal(
            saved,
            (
                await Eventually.AnsweredAsync(() =>
                    Api.Quoting.GetQuoteAsync(new() { QuoteId = saved.QuoteId }).ResponseAsync
                )
            ).Saved
        );
        Assert.True((await Eventually.AnsweredAsync(() => Api.ClaimAsync(quote, "before"))).Duplicate);
        await Eventually.AnsweredAsync(() => Api.ClaimAsync(quote, "after"));
        await Eventually.TrueAsync(
            async () => (await Api.PriceAsync("crash")).ClassRevision == quote.ClassRevision + 2,
            () => "The records did not reach the quote."
        );
        await Interruptions.AssertFinishedOnceAsync(Api, job, "fit-in-crash");
        Assert.All(cluster.Pods, pod => Assert.True(pod.IsRunning, pod.Log));
    }

    [Fact]
    public async Task A_job_is_taken_over_when_its_copy_is_killed()
    {
        await cluster.ReadyAsync();
        var (victim, heir) = (cluster["tariffs"][0], cluster["tariffs"][1]);
        await heir.StopAsync();
        var job = await Interruptions.StartLongFitAsync(Api, "taken-over");
        await victim.KillAsync();
        await heir.StartAsync();
        await Interruptions.AssertFinishedOnceAsync(Api, job, "taken-over");
        using var database = Storage.Database.Postgres(cluster.Database);
        Assert.Equal(
            2,
            await database.ReadAsync(connection =>
                connection.ExecuteScalarAsync<long>("SELECT attempt FROM tariff_jobs WHERE id = @job", new { job })
            )
        );
    }

    [Fact]
    public async Task A_job_survives_the_death_of_the_service_that_fits_it()
    {
        await cluster.ReadyAsync();
        var job = await Interruptions.StartLongFitAsync(Api, "refitted");
        await Task.WhenAll(cluster["frequency"].Select(copy => copy.KillAsync()));
        await cluster.ReadyAsync();
        await Interruptions.AssertFinishedOnceAsync(Api, job, "refitted");
    }

    [Fact]
    public async Task A_kill_during_an_upload_leaves_nothing_visible()
    {
        await cluster.ReadyAsync();
        var copy = cluster["portfolios"][0];
        await Interruptions.CutUploadAsync(
            copy.As(await cluster.Identity.TokenAsync("actuary-1", "actuary")),
            copy.KillAsync
        );
        await Interruptions.AssertNoHalfUploadAsync(Api);
        Assert.NotEmpty(await Eventually.AnsweredAsync(() => Api.UploadSmallAsync()));
    }
}
