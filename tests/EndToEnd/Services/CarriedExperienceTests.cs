using System.Globalization;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Storage;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Services;

/// <summary>Recorded experience through refits of the <see cref="PooledBook"/>, by the figures worked out there.</summary>
[Collection(nameof(SharedServer))]
public sealed class CarriedExperienceTests(SharedServer shared, Postgres postgres) : IClassFixture<Postgres>
{
    private Clients Api { get; set; } = shared.Api;

    [Fact]
    public async Task A_bad_class_keeps_its_higher_price_and_a_period_in_the_new_data_counts_once()
    {
        const string Name = "survives";
        await PublishAsync(await FitAsync(2023, PooledBook.Spec(Name)));
        var first = await PriceAsync(Name);
        await RecordAsync(first, "in the new data", "2024", weight: 100, claims: 160);
        await RecordAsync(first, "bad year", "2025", weight: 100, claims: 250);
        await RecordAsync(first, "mistake", "2025", weight: 0, claims: 9);
        await ReverseAsync(first, "mistake");
        await RecordAsync(await PriceAsync(Name, "B"), "town", "2025Q1", weight: 25, claims: 20);

        var refit = await FitAsync(2024, PooledBook.Spec(Name, "area"));
        var outcome = await PublishAsync(refit);

        // C opens with 3,000 × 0.14 = 420 expected and 360 claims, and its 2025 now expects 100 × 0.14 / 0.1.
        Assert.Equal((2, 1, 0), Counts(outcome));
        var quote = await AssertClassAsync(Name, "C", weight: 420 + 140, claims: 360 + 250);
        await AssertClassAsync(Name, "B", weight: 300 + 25, claims: 360 + 20);
        var calibration = (await Api.Credibility.GetSchemeAsync(new() { SchemeId = quote.SchemeId }))
            .Scheme
            .Calibration;
        var prior = calibration.Kappa * calibration.Collective;
        var price = 140 * (610 + prior) / (560 + calibration.Kappa);
        Close.To(price, double.Parse(quote.Total, CultureInfo.InvariantCulture), 1e-4);
        Assert.InRange(price, 150, 140 * 610 / 560.0);

        var again = await new JsonClient(shared.Server).PostAsync($"/v1/tariffs/{refit}:carry-experience", new { });
        Assert.Equal(
            (2, 0),
            ((int)again.Success()["experience"]!["carried"]!, (int)again.Success()["experience"]!["added"]!)
        );
        Assert.Equal(quote, await PriceAsync(Name));
        Assert.Equal(
            ["Records of earlier versions: 2 carried, 1 already held, 0 left behind."],
            await AuditAsync(refit)
        );
    }

    [Fact]
    public async Task A_record_counts_once_along_a_chain_of_versions_and_back()
    {
        const string Name = "chain";
        var first = await FitAsync(2023, PooledBook.Spec(Name));
        await PublishAsync(first);
        var underFirst = await PriceAsync(Name);
        await RecordAsync(underFirst, "one", "2025", weight: 10, claims: 11);
        await PublishAsync(await FitAsync(2024, PooledBook.Spec(Name)));
        var underSecond = await PriceAsync(Name);
        await RecordAsync(underSecond, "two", "2026", weight: 12, claims: 13);

        // The frequencies of C are 0.1, 0.12 and 0.14.
        var third = await FitAsync(2024, PooledBook.Spec(Name, "area"));
        Assert.Equal((2, 0, 0), Counts(await PublishAsync(third)));
        await AssertClassAsync(Name, "C", weight: 420 + 14 + 14, claims: 360 + 11 + 13);

        await RecordAsync(underFirst, "late", "2025", weight: 20, claims: 900);
        await ReverseAsync(underFirst, "one");
        var command = await Cli.RunAsync("tariffs", "carry", $"{Name}@3", "--server", shared.Server.GrpcUrl);
        Assert.Matches(@"Carried just now +1\s+Reversed just now +1", command.Success());
        var underThird = await AssertClassAsync(Name, "C", weight: 420 + 14 + 28, claims: 360 + 13 + 900);

        var ledger = await Api.Credibility.ListLedgerAsync(new() { SchemeId = underThird.SchemeId });
        await ReverseAsync(underThird, ledger.Entries.Single(entry => entry.Claims == 900).RequestId);
        await Api.Tariffs.PublishTariffAsync(new() { TariffId = first, AcknowledgedWarnings = { "new-scheme" } });
        await AssertClassAsync(Name, "C", weight: 200 + 10, claims: 200 + 13);
    }

    [Fact]
    public async Task A_refit_of_the_same_rows_holds_nothing_that_was_recorded()
    {
        const string Name = "same-rows";
        await PublishAsync(await FitAsync(2024, PooledBook.Spec(Name)));
        await RecordAsync(await PriceAsync(Name), "late claim", "2024", weight: 0, claims: 1);

        Assert.Equal((1, 0, 0), Counts(await PublishAsync(await FitAsync(2024, PooledBook.Spec(Name, "area")))));
        await AssertClassAsync(Name, "C", weight: 420, claims: 361);
    }

    [Fact]
    public async Task A_period_that_a_filter_no_longer_shuts_out_is_held()
    {
        const string Name = "unfiltered";
        await PublishAsync(
            await FitAsync(2024, PooledBook.Spec(Name, time: "period: year, where: {year: [2022, 2023]},"))
        );
        await RecordAsync(await PriceAsync(Name), "2024", "2024", weight: 100, claims: 160);

        Assert.Equal((0, 1, 0), Counts(await PublishAsync(await FitAsync(2024, PooledBook.Spec(Name)))));
        await AssertClassAsync(Name, "C", weight: 360, claims: 360);
    }

    [Fact]
    public async Task A_weight_is_taken_to_the_level_of_its_own_period()
    {
        const string Name = "trended";
        await PublishAsync(await FitAsync(2023, PooledBook.Spec(Name)));
        await RecordAsync(await PriceAsync(Name), "2025", "2025", weight: 100, claims: 150);
        await PublishAsync(
            await FitAsync(2024, PooledBook.Spec(Name, more: "trend: {frequency: 0.1, to: 2027-01-01}"))
        );

        // The 1,440 claims are expected in the ratio 1 : 1.1 : 1.21 over the years, and a quarter of them in C.
        await AssertClassAsync(Name, "C", weight: 360 + (360 * 1.331 / 3.31), claims: 360 + 150);
    }

    [Theory]
    [InlineData("period", "period: year,", "2024-03-14", 0, 1, 0)]
    [InlineData("day", "period: year,", "2025-03-14", 1, 0, 0)]
    [InlineData("straddling", "period: year,", "2024/25", 0, 0, 1)]
    [InlineData("words", "period: year,", "last winter", 0, 0, 1)]
    [InlineData("dates", "start: start, end: end,", "2024Q4", 0, 1, 0)]
    [InlineData("later", "start: start, end: end,", "2025-01", 1, 0, 0)]
    [InlineData("undated", "", "2025", 0, 0, 1)]
    public async Task A_record_is_carried_only_if_the_new_data_cannot_hold_it(
        string name,
        string time,
        string period,
        int carried,
        int held,
        int leftBehind
    )
    {
        name = $"time-{name}";
        await PublishAsync(await FitAsync(2023, PooledBook.Spec(name)));
        var quote = await PriceAsync(name);
        await RecordAsync(quote, "before the upload", period, weight: 0, claims: 1);
        var refit = await FitAsync(2024, PooledBook.Spec(name, time: time));
        await RecordAsync(quote, "after the upload", "of late", weight: 0, claims: 10);

        Assert.Equal((carried + 1, held, leftBehind), Counts(await PublishAsync(refit)));
        await AssertClassAsync(name, "C", weight: 360, claims: 360 + 10 + carried);
    }

    [Fact]
    public async Task A_request_that_went_to_both_schemes_counts_once()
    {
        const string Name = "both-schemes";
        await PublishAsync(await FitAsync(2023, PooledBook.Spec(Name)));
        await RecordAsync(await PriceAsync(Name), "claim 7", "2025", weight: 0, claims: 1);
        var refit = await FitAsync(2024, PooledBook.Spec(Name));
        await PublishAsync(refit);
        await RecordAsync(await PriceAsync(Name), "claim 7", "2025", weight: 0, claims: 1);

        await Api.Tariffs.CarryExperienceAsync(new() { TariffId = refit });
        await Api.Tariffs.CarryExperienceAsync(new() { TariffId = refit });

        await AssertClassAsync(Name, "C", weight: 360, claims: 361);
    }

    [Fact]
    public async Task What_cannot_be_restated_is_reported_and_reaches_a_later_version_that_can()
    {
        const string Name = "left-behind";
        await PublishAsync(await FitAsync(2023, PooledBook.Spec(Name)));
        await RecordAsync(await PriceAsync(Name), "2025", "2025", weight: 10, claims: 30);
        var byArea = PooledBook.Spec(Name).Replace("[district]", "[area]", StringComparison.Ordinal);
        var otherFields = await FitAsync(2024, byArea);
        var portfolio = await Api.UploadPooledAsync(2024);
        var withoutData = await Api.FitAsync(portfolio, PooledBook.Spec(Name, "area"));
        await Api.Portfolios.DeletePortfolioAsync(new() { PortfolioId = portfolio });
        await RefusedAsync(
            StatusCode.FailedPrecondition,
            Api.Tariffs.CarryExperienceAsync(new() { TariffId = otherFields }),
            "not published"
        );

        Assert.Equal((0, 0, 1), Counts(await PublishAsync(otherFields)));
        Assert.Equal((0, 0, 1), Counts(await PublishAsync(withoutData)));
        Assert.Equal((1, 0, 0), Counts(await PublishAsync(await FitAsync(2024, PooledBook.Spec(Name)))));

        Assert.Contains("made of other fields", Assert.Single(await AuditAsync(otherFields)), StringComparison.Ordinal);
        Assert.Contains("has been deleted", Assert.Single(await AuditAsync(withoutData)), StringComparison.Ordinal);
        await AssertClassAsync(Name, "C", weight: 360 + 12, claims: 360 + 30);
    }

    [Fact]
    public async Task Classes_that_are_merged_keep_their_records_and_a_class_that_is_split_does_not()
    {
        const string Name = "bands";
        static string ByAge(string bands) =>
            PooledBook
                .Spec(Name, more: $"factors: {{age: {{bands: [{bands}]}}}}")
                .Replace("[district]", "[age]", StringComparison.Ordinal);
        await PublishAsync(await FitAsync(2023, ByAge("30")));
        await RecordAsync(await PriceAsync(Name, "A"), "young", "2025", weight: 10, claims: 5);
        await RecordAsync(await PriceAsync(Name), "older", "2025", weight: 10, claims: 7);

        var outcome = await PublishAsync(await FitAsync(2024, ByAge("60")));

        Assert.Equal((1, 0, 1), Counts(outcome));
        Assert.Contains("split", outcome.Reasons[0].Reason, StringComparison.Ordinal);
        await AssertClassAsync(Name, "A", weight: 1080 + 12, claims: 240 + 360 + 360 + 5);
    }

    [Fact]
    public async Task Each_cover_of_a_product_keeps_its_own_records()
    {
        const string Name = "carried-covers";
        var book = new LayeredBook(1500);
        using var files = new Scratch();
        var portfolio = await Api.UploadAsync(
            files.Write("policies.csv", book.PoliciesCsv),
            files.Write("claims.csv", book.ClaimsCsv)
        );
        var spec = LayeredBook
            .Spec.Replace("name: whole", $"name: {Name}", StringComparison.Ordinal)
            .Replace("    held:", "    credibility: {classes: [zone]}\n    held:", StringComparison.Ordinal);
        var input = new QuoteInput
        {
            Tariff = Name,
            Risk =
            {
                { "birth", LayeredBook.YoungBirth },
                { "zip", "0100" },
                { "value", "10000" },
            },
        };
        input.Risk.Add(
            new Dictionary<string, string>
            {
                ["damage"] = "yes",
                ["damage_deductible"] = "0",
                ["theft"] = "yes",
            }
        );
        async Task<CoverPart[]> CoversAsync() =>
            [.. (await Api.Quoting.PriceAsync(new() { Input = input })).Quote.Covers];
        await PublishAsync(await Api.FitAsync(portfolio, spec));
        var before = await CoversAsync();
        await RecordAsync(new Quote { SchemeId = before[2].SchemeId, RiskClass = "busy" }, "theft", "2028", 0, 3);

        var refit = spec.Replace("frequency: {}", "frequency: {factors: [age]}", StringComparison.Ordinal);
        Assert.Equal((1, 0, 0), Counts(await PublishAsync(await Api.FitAsync(portfolio, refit))));

        var after = await CoversAsync();
        Assert.Equal(before[1], after[1]);
        Assert.NotEqual(before[2].SchemeId, after[2].SchemeId);
        Assert.Equal(
            (await StateAsync(before[2].SchemeId, "busy")).Claims,
            (await StateAsync(after[2].SchemeId, "busy")).Claims
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_service_carries_by_itself_to_a_version_in_force_unless_an_earlier_release_published_it(
        bool onPostgres
    )
    {
        var connection = onPostgres ? postgres.NewDatabase() : null;
        await using var server = Server.Embedded(
            [],
            connection is null ? null : new() { ["Ratebook__Postgres"] = connection }
        );
        await server.StartAsync();
        Api = server.Api;
        string[] names = ["earlier-release", "waiting"];
        Dictionary<string, string> refits = [];
        foreach (var name in names)
        {
            await PublishAsync(await FitAsync(2023, PooledBook.Spec(name)), Day(-10));
            refits[name] = await FitAsync(2024, PooledBook.Spec(name));
            await PublishAsync(refits[name], Day(30));
            await RecordAsync(await PriceAsync(name), "meanwhile", "2025", weight: 10, claims: 30);
        }

        // The server's clock cannot be moved, so the date is.
        await server.StopAsync();
        using (var database = connection is null ? Database.Sqlite(server.Data) : Database.Postgres(connection))
        {
            await database.ExecuteAsync(
                """
                UPDATE tariff_publications SET effective_date = @today WHERE effective_date > @today;
                UPDATE tariff_publications SET carries = 0 WHERE sequence <= 2
                """,
                new { today = Day(0) }
            );
        }

        await server.StartAsync();
        await Eventually.TrueAsync(async () => (await AuditAsync(refits["waiting"])).Count > 0, () => server.Log);

        await AssertClassAsync("waiting", "C", weight: 360 + 12, claims: 360 + 30);
        await AssertClassAsync("earlier-release", "C", weight: 360, claims: 360);
        await Api.Tariffs.CarryExperienceAsync(new() { TariffId = refits["earlier-release"] });
        await AssertClassAsync("earlier-release", "C", weight: 360 + 12, claims: 360 + 30);
    }

    private static (int, int, int) Counts(CarriedExperience outcome) =>
        (outcome.Carried, outcome.AlreadyHeld, outcome.LeftBehind);

    private async Task<string> FitAsync(int lastYear, string spec) =>
        await Api.FitAsync(await Api.UploadPooledAsync(lastYear), spec);

    private async Task<CarriedExperience> PublishAsync(string tariffId, string date = "")
    {
        await Api.ApproveAsync(tariffId);
        return (await Api.Tariffs.PublishTariffAsync(new() { TariffId = tariffId, EffectiveDate = date })).Experience;
    }

    private async Task<Quote> PriceAsync(string tariff, string district = "C")
    {
        var input = new QuoteInput { Tariff = tariff };
        input.Risk["district"] = district;
        input.Risk["area"] = district == "C" ? "city" : "town";
        input.Risk["age"] = district == "A" ? "20" : "40";
        return (await Api.Quoting.PriceAsync(new() { Input = input })).Quote;
    }

    private async Task RecordAsync(Quote quote, string requestId, string period, double weight, double claims)
    {
        var experience = new ClassExperience
        {
            Class = quote.RiskClass,
            Period = period,
            Weight = weight,
            Claims = claims,
        };
        await Api.Credibility.RecordExperienceAsync(
            new()
            {
                SchemeId = quote.SchemeId,
                RequestId = requestId,
                Experience = experience,
                Confirmed = true,
            }
        );
    }

    private async Task ReverseAsync(Quote quote, string requestId) =>
        await Api.Credibility.ReverseExperienceAsync(
            new()
            {
                SchemeId = quote.SchemeId,
                RequestId = $"undo {requestId}",
                Reverses = requestId,
            }
        );

    private async Task<ClassState> StateAsync(string schemeId, string name) =>
        (await Api.Credibility.GetClassAsync(new() { SchemeId = schemeId, Class = name })).State;

    /// <summary>Checks the totals of a district's class under the version in force, and returns its quote.</summary>
    private async Task<Quote> AssertClassAsync(string tariff, string district, double weight, double claims)
    {
        var quote = await PriceAsync(tariff, district);
        var state = await StateAsync(quote.SchemeId, quote.RiskClass);
        Close.To(weight, state.Weight, 1e-7);
        Assert.Equal(claims, state.Claims);
        Close.To(state.Estimate, quote.ClassFactor, 1e-12);
        return quote;
    }

    private async Task<List<string>> AuditAsync(string tariffId)
    {
        var trail = await Eventually.AnsweredAsync(async () =>
            await Api.Tariffs.ListAuditEntriesAsync(new() { TariffId = tariffId })
        );
        return [.. trail.Entries.Where(entry => entry.Action == "carried").Select(entry => entry.Detail)];
    }
}
