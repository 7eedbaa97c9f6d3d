using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Services;

/// <summary>Saved quotes against the <see cref="PooledBook"/>: half of it is in the city, and a quarter is under 30.</summary>
[Collection(nameof(SharedServer))]
public sealed class QuoteDriftTests(SharedServer shared)
{
    private Clients Api => shared.Api;

    [Fact]
    public async Task It_finds_the_factor_that_moved_among_the_quotes_of_all_versions()
    {
        const string Name = "drifting";
        var first = await PublishAsync(Name, "age", bands: "50");
        await SaveAsync(Name, 10, age: "<50", area: null);
        await PublishAsync(Name, "age, area", bands: "30");
        await SaveAsync(Name, 10, age: "20", area: "city");
        await SaveAsync(Name, 26, age: "40", area: "city");
        await SaveAsync(Name, 4, age: "70", area: "town");
        await SaveAsync(Name, 5, age: "20", area: "town", reference: "drift erased");
        await Api.Quoting.EraseQuotesAsync(new() { Reference = "drift erased" });

        var drift = await Api.Quoting.GetQuoteDriftAsync(new() { Tariff = Name });

        Assert.Equal((2, 50, false), (drift.TariffVersion, drift.Quotes, drift.HasMore));
        Assert.Equal([("age", 0, false), ("area", 0.4, true)], Moves(drift));
        Assert.Equal(
            2,
            drift.Warnings.Count(warning => warning.Message.Contains("10 quotes", StringComparison.Ordinal))
        );

        // Under the first version's bands, 46 of the 50 are under 50, where three quarters of the data were.
        var earlier = await Api.Quoting.GetQuoteDriftAsync(new() { TariffId = first });
        Assert.Equal(0.17, Assert.Single(earlier.Mix).Moved, 1e-12);
        Assert.Empty(earlier.Warnings);

        var latest = (
            await new JsonClient(shared.Server).GetAsync($"/v1/quote-drift?tariff={Name}&maxQuotes=4")
        ).Success();
        Assert.Equal(
            (4, true, 0.5),
            ((int)latest["quotes"]!, (bool)latest["hasMore"]!, (double)latest["mix"]![1]!["moved"]!)
        );
        var command = await Cli.RunAsync(
            "quotes",
            "drift",
            "--against",
            $"{Name}@2",
            "--server",
            shared.Server.GrpcUrl
        );
        Assert.Contains("drifting@2: 50 quotes", command.Success(), StringComparison.Ordinal);
        Assert.Contains("area (!)", command.Success(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Dates_and_a_status_choose_the_quotes()
    {
        const string Name = "drift-range";
        var id = await PublishAsync(Name, "age", bands: "30");
        await SaveAsync(Name, 2, age: "20", area: null);
        AsyncUnaryCall<GetQuoteDriftResponse> Drift(GetQuoteDriftRequest request) =>
            Api.Quoting.GetQuoteDriftAsync(new(request) { TariffId = id });

        Assert.Equal(2, (await Drift(new() { SavedFrom = Day(-1), SavedUntil = Day(0) })).Quotes);
        Assert.Empty((await Drift(new() { SavedUntil = Day(-2) })).Mix);
        Assert.Equal(0, (await Drift(new() { Status = QuoteStatus.Accepted })).Quotes);
        await RefusedAsync(
            StatusCode.InvalidArgument,
            Drift(new() { SavedFrom = Day(2), SavedUntil = Day(0) }),
            "after"
        );
        await RefusedAsync(StatusCode.InvalidArgument, Drift(new() { MaxQuotes = -1 }), "max_quotes");
        await RefusedAsync(StatusCode.InvalidArgument, Drift(new() { Tariff = "another" }), Name);
    }

    [Fact]
    public async Task A_cover_counts_only_the_quotes_that_hold_it()
    {
        const string Name = "drift-covers";
        var book = new LayeredBook(1500);
        using var files = new Scratch();
        var portfolio = await Api.UploadAsync(
            files.Write("policies.csv", book.PoliciesCsv),
            files.Write("claims.csv", book.ClaimsCsv)
        );
        var spec = LayeredBook.Spec.Replace("name: whole", $"name: {Name}", StringComparison.Ordinal);
        await Api.PublishAsync(await Api.FitAsync(portfolio, spec));
        foreach (var (birth, damage) in new[] { (Day(-20 * 365), "no"), (Day(-40 * 365), "yes") })
        {
            var input = new QuoteInput { Tariff = Name, Risk = { { "birth", birth }, { "zip", "0100" } } };
            input.Risk.Add(
                new Dictionary<string, string>
                {
                    ["damage"] = damage,
                    ["damage_deductible"] = "0",
                    ["theft"] = "no",
                }
            );
            await Api.Quoting.SaveQuoteAsync(new() { RequestId = $"{Name} {damage}", Input = input });
        }

        var drift = await Api.Quoting.GetQuoteDriftAsync(new() { Tariff = Name });

        var young = drift.Mix.Where(mix => mix.Factor == "age").Select(mix => (mix.Cover, mix.Levels[0].Now));
        Assert.Equal([("liability", 0.5), ("damage", 0)], young);
    }

    private static IEnumerable<(string, double, bool)> Moves(GetQuoteDriftResponse drift) =>
        drift.Mix.Select(mix => (mix.Factor, Math.Round(mix.Moved, 12), mix.NeedsAttention));

    private async Task<string> PublishAsync(string name, string factors, string bands)
    {
        var spec = PooledBook.Spec(name, factors, more: $"factors: {{age: {{bands: [{bands}]}}, area: {{}}}}");
        var id = await Api.FitAsync(await Api.UploadPooledAsync(2023), spec);
        await Api.PublishAsync(id);
        return id;
    }

    private async Task SaveAsync(string tariff, int count, string age, string? area, string reference = "")
    {
        var input = new QuoteInput { Tariff = tariff, Risk = { { "age", age }, { "district", "A" } } };
        if (area is not null)
        {
            input.Risk["area"] = area;
        }

        for (var i = 0; i < count; i++)
        {
            var request = new SaveQuoteRequest
            {
                RequestId = $"{Guid.NewGuid()}",
                Reference = reference,
                Input = input,
            };
            await Api.Quoting.SaveQuoteAsync(request);
        }
    }
}
