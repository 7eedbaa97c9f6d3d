using Grpc.Core;
using Ratebook.Protos.Credibility.V1;
using static Ratebook.Credibility.Tests.SchemeClient;

namespace Ratebook.Credibility.Tests;

public sealed class SchemesOnSqlite(OnSqlite installation) : SchemeTests(installation), IClassFixture<OnSqlite>;

public sealed class SchemesOnPostgres(OnPostgres installation) : SchemeTests(installation), IClassFixture<OnPostgres>;

/// <summary>What a scheme promises, on either database.</summary>
public abstract partial class SchemeTests(Installation installation)
{
    [Fact]
    public async Task A_claim_moves_its_class_and_no_other()
    {
        var scheme = await NewAsync(Opening);
        var (before, other, stranger) = (
            await scheme.EstimateAsync("a"),
            await scheme.EstimateAsync("b"),
            await scheme.EstimateAsync("never seen")
        );
        var calibration = (await scheme.Client.GetSchemeAsync(new() { SchemeId = scheme.Id })).Scheme.Calibration;
        await scheme.RecordAsync("1", Row("a", 0, 1));
        Close.To(before.Estimate + (1 / (100 + calibration.Kappa)), (await scheme.EstimateAsync("a")).Estimate, 1e-12);
        Assert.Equal(other, await scheme.EstimateAsync("b"));
        Assert.Equal(new GetClassEstimateResponse { Estimate = calibration.Collective, Calibration = 1 }, stranger);
    }

    [Fact]
    public async Task Creating_again_returns_the_scheme_as_it_stands()
    {
        var scheme = await NewAsync(Opening, "tariff");
        await scheme.RecordAsync("1", Row("c", 1, 1));
        var again = await scheme.Client.CreateSchemeAsync(
            new()
            {
                SchemeId = scheme.Id,
                TariffId = "tariff",
                Experience = { Opening },
            }
        );
        Assert.Equal((3, 61, 1), (again.Scheme.Classes, again.Scheme.Claims, again.Scheme.Calibration.Number));
        Assert.Contains(again.Scheme, (await scheme.Client.ListSchemesAsync(new())).Schemes);
        await RefusedAsync(StatusCode.AlreadyExists, async () =>
            await scheme.Client.CreateSchemeAsync(new() { SchemeId = scheme.Id, TariffId = "another" })
        );
    }

    [Fact]
    public async Task A_scheme_without_claims_never_estimates_zero()
    {
        Assert.Equal(1, (await (await NewAsync([Row("a", 5, 0)], "tariff")).EstimateAsync("a")).Estimate);
        var alone = await NewAsync([]);
        Assert.Contains(
            "recalibrate",
            await RefusedAsync(StatusCode.FailedPrecondition, () => alone.EstimateAsync("a"))
        );
        await alone.StreamAsync(Opening);
        await alone.AssertEqualsBatchAsync(Opening);
    }

    [Fact]
    public async Task A_request_counts_once_and_its_id_cannot_be_used_for_other_content()
    {
        var scheme = await NewAsync(Opening);
        var (first, second) = (
            await scheme.RecordAsync("1", Row("a", 0.1, 1)),
            await scheme.RecordAsync("1", Row("a", 0.1, 1))
        );
        Assert.Equal(
            (false, true, first.Entry, first.State),
            (first.Duplicate, second.Duplicate, second.Entry, second.State)
        );
        await RefusedAsync(StatusCode.AlreadyExists, () => scheme.RecordAsync("1", Row("a", 0.1, 2)));
        await RefusedAsync(StatusCode.AlreadyExists, () => scheme.RecordAsync("1", Row("b", 0.1, 1)));
        await scheme.AssertEqualsBatchAsync([.. Opening, Row("a", 0.1, 1)]);
    }

    [Fact]
    public async Task A_reversal_takes_a_record_back_exactly_and_only_once()
    {
        var scheme = await NewAsync(Opening);
        await Task.WhenAll(
            scheme.RecordAsync("1", Row("d", 0.1, 1)),
            scheme.RecordAsync("2", Row("d", 0.2, 1)),
            scheme.RecordAsync("3", Row("d", 0, 1, "2021"))
        );
        await scheme.ReverseAsync("r1", "1");
        var last = await scheme.ReverseAsync("r2", "2");
        Assert.Equal((0, 1, 5, -0.2), (last.State.Weight, last.State.Claims, last.State.Revision, last.Entry.Weight));
        Assert.True((await scheme.ReverseAsync("r2", "2")).Duplicate);
        Assert.Contains(
            "'r2'",
            await RefusedAsync(StatusCode.FailedPrecondition, () => scheme.ReverseAsync("r3", "2"))
        );
        await RefusedAsync(StatusCode.FailedPrecondition, () => scheme.ReverseAsync("r4", "r2"));
        await RefusedAsync(StatusCode.NotFound, () => scheme.ReverseAsync("r5", "none"));

        var ledger = (await scheme.Client.ListLedgerAsync(new() { SchemeId = scheme.Id, Class = "d" })).Entries;
        Assert.Equal([5, 4, 3, 2, 1], ledger.Select(entry => entry.Revision));
        Assert.Equal("r1", ledger.Single(entry => entry.RequestId == "1").ReversedBy);
        Assert.Equal(
            [Row("d", 0, 1, "2021")],
            (await scheme.Client.GetClassAsync(new() { SchemeId = scheme.Id, Class = "d" })).Periods
        );
        Assert.Equal("claims-without-weight", (await scheme.RecalibrateAsync()).Calibration.Warnings.Single().Code);
    }

    [Fact]
    public async Task Concurrent_writers_who_repeat_themselves_end_equal_to_the_batch_even_with_two_activations_of_each_grain()
    {
        // Two silos that do not know of each other each activate every class.
        await using var rival = await Silo.StartAsync(installation.Place, "rival");
        var scheme = await NewAsync(Opening);
        SchemeClient[] clients = [scheme, scheme with { Client = rival.Client }];
        ClassExperience[] rows =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(i => Row($"class {i % 5}", 1 + (i / 7.0), i % 5 * (i % 3), $"{2020 + (i % 4)}")),
        ];
        var answers = await Task.WhenAll(
            rows.SelectMany(
                (row, i) =>
                    clients.Append(clients[i % 2]).Select(client => RetriedAsync(() => client.RecordAsync($"{i}", row)))
            )
        );
        Assert.InRange(answers.Count(answer => !answer.Duplicate), 1, rows.Length);
        await clients[0].AssertEqualsBatchAsync([.. Opening, .. rows]);
        await clients[1].AssertEqualsBatchAsync([.. Opening, .. rows]);
    }

    [Fact]
    public async Task A_write_that_fails_halfway_leaves_nothing_and_can_be_sent_again()
    {
        var (scheme, database) = (await NewAsync(Opening), (await installation.SiloAsync()).Database);
        var before = await scheme.EstimateAsync("a");

        // The ledger's row goes in first, and then the class's totals are refused.
        await database.ExecuteAsync(
            database.IsPostgres
                ? "ALTER TABLE scheme_classes ADD CONSTRAINT broken CHECK (false) NOT VALID"
                : "CREATE TRIGGER broken BEFORE INSERT ON scheme_classes BEGIN SELECT RAISE(ABORT, 'broken'); END"
        );
        await RefusedAsync(StatusCode.Internal, () => scheme.RecordAsync("1", Row("a", 1, 1)));
        await RefusedAsync(StatusCode.Internal, async () =>
            await scheme.Client.CreateSchemeAsync(new() { SchemeId = "half", Experience = { Opening } })
        );
        await database.ExecuteAsync(
            database.IsPostgres ? "ALTER TABLE scheme_classes DROP CONSTRAINT broken" : "DROP TRIGGER broken"
        );

        await RefusedAsync(StatusCode.NotFound, () => (scheme with { Id = "half" }).EstimateAsync("a"));
        Assert.Equal(before, await scheme.EstimateAsync("a"));
        Assert.False((await scheme.RecordAsync("1", Row("a", 1, 1))).Duplicate);
        await scheme.AssertEqualsBatchAsync([.. Opening, Row("a", 1, 1)]);
    }

    [Fact]
    public async Task Everything_is_there_after_a_restart()
    {
        var scheme = await NewAsync(Opening);
        await scheme.RecordAsync("1", Row("a", 3, 2));
        await scheme.RecalibrateAsync();
        var before = await scheme.EstimateAsync("a");
        await installation.StopAsync();
        scheme = scheme with { Client = (await installation.SiloAsync()).Client };
        Assert.Equal(before, await scheme.EstimateAsync("a"));
        Assert.True((await scheme.RecordAsync("1", Row("a", 3, 2))).Duplicate);
        Assert.Equal(
            [2, 1],
            (await scheme.Client.GetSchemeAsync(new() { SchemeId = scheme.Id })).Calibrations.Select(calibration =>
                calibration.Number
            )
        );
    }

    [Fact]
    public async Task A_hundred_thousand_classes_end_equal_to_the_batch()
    {
        ClassExperience[] opening =
        [
            .. Enumerable.Range(0, 100_000).Select(i => Row($"class {i}", 1 + (i % 9), i % 7 * (i % 3))),
        ];
        ClassExperience[] later =
        [
            .. Enumerable.Range(0, 2500).Select(i => Row($"class {i % 2000 * 50}", 0.5, i % 2, "2021")),
        ];
        var scheme = await NewAsync(opening);
        Assert.Equal((1000, 0), await scheme.StreamAsync(later.Take(1000)));
        Assert.Equal((1500, 1000), await scheme.StreamAsync(later));
        await scheme.AssertEqualsBatchAsync([.. opening, .. later], every: 375);
    }

    [Fact]
    public async Task Lists_are_paged_and_names_stay_text()
    {
        var scheme = await NewAsync([.. Opening, Row("100%_'; --\n<script>", 1, 0), Row("Łódź", 300, 9)]);
        var first = await scheme.Client.ListClassesAsync(
            new()
            {
                SchemeId = scheme.Id,
                PageSize = 3,
                HeaviestFirst = true,
            }
        );
        var second = await scheme.Client.ListClassesAsync(
            new()
            {
                SchemeId = scheme.Id,
                PageSize = 3,
                HeaviestFirst = true,
                PageToken = first.NextPageToken,
            }
        );
        Assert.Equal([300, 200, 100, 50, 1], first.Classes.Concat(second.Classes).Select(state => state.Weight));
        Assert.Equal((5, ""), (second.TotalSize, second.NextPageToken));
        var found = Assert.Single(
            (await scheme.Client.ListClassesAsync(new() { SchemeId = scheme.Id, Search = "%_" })).Classes
        );
        Assert.Equal(found.Estimate, (await scheme.EstimateAsync(found.Class)).Estimate);
        Assert.Single(
            (
                await scheme.Client.ListLedgerAsync(
                    new()
                    {
                        SchemeId = scheme.Id,
                        PageSize = 2,
                        PageToken = "4",
                    }
                )
            ).Entries
        );
    }

    [Fact]
    public async Task A_search_for_a_class_ignores_case_and_accents_and_is_paged()
    {
        var scheme = await NewAsync([.. Opening, Row("Łódź", 300, 9), Row("lodz-east", 20, 1), Row("ŁÓDZKIE", 90, 2)]);
        var request = new ListClassesRequest
        {
            SchemeId = scheme.Id,
            Search = "lódz",
            HeaviestFirst = true,
            PageSize = 2,
        };

        var first = await scheme.Client.ListClassesAsync(request);
        var second = await scheme.Client.ListClassesAsync(new(request) { PageToken = first.NextPageToken });

        Assert.Equal(["Łódź", "ŁÓDZKIE"], first.Classes.Select(state => state.Class));
        Assert.Equal("lodz-east", Assert.Single(second.Classes).Class);
        Assert.Equal((3, ""), (second.TotalSize, second.NextPageToken));
    }

    [Fact]
    public async Task A_file_counts_once_and_not_at_all_if_a_row_is_bad()
    {
        var scheme = await NewAsync(Opening);
        Assert.Contains(
            "row 3",
            await RefusedAsync(StatusCode.InvalidArgument, () => scheme.UploadAsync("a,1,1\nb,2,1200.50\n"))
        );
        Assert.Equal(2, (await scheme.UploadAsync("a,1,1\nb,2,0\n")).Recorded);
        Assert.Equal(2, (await scheme.UploadAsync("a,1,1\r\nb,2,0\r\n")).Duplicates);
        await scheme.AssertEqualsBatchAsync([.. Opening, Row("a", 1, 1), Row("b", 2, 0)]);
    }

    private async Task<SchemeClient> NewAsync(IEnumerable<ClassExperience> opening, string tariff = "") =>
        await CreateAsync(await installation.SiloAsync(), opening, tariff);
}
