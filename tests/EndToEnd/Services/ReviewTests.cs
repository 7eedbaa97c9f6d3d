using System.Text.Json.Nodes;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Tariffs.V1;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Services;

/// <summary>The yearly review on a simulated book, over gRPC and on the command line.</summary>
[Collection(nameof(SharedServer))]
public sealed class ReviewTests(SharedServer shared)
{
    private const string Spec = """
        version: 2
        name: reviewed
        policies: {file: policies-2025.csv, id: id, period: year}
        claims: {file: claims-2025.csv, policy: id, period: year, amount: amount}
        factors: {age: {}, area: {}}
        frequency: {factors: [age, area]}
        severity: {factors: [age]}
        trend: {severity: 8%, to: 2026-07-01}

        """;

    private static readonly MovingBook Book = new()
    {
        Inflation = 0.08,
        ShiftYear = 2026,
        Shift = 1.5,
    };

    [Fact]
    public async Task The_server_and_the_commands_monitor_indicate_and_review_alike()
    {
        using var files = new Scratch();
        var (oldPolicies, oldClaims) = Write(files, 2025);
        var (policies, claims) = Write(files, 2026);
        var api = shared.Api;
        var tariffId = await api.FitAsync(await api.UploadAsync(oldPolicies, oldClaims), Spec);
        var later = await api.UploadAsync(policies, claims);

        var monitored = await api.Tariffs.MonitorTariffAsync(new() { TariffId = tariffId, PortfolioId = later });
        var indicated = await api.Tariffs.IndicateRatesAsync(new() { TariffId = tariffId, PortfolioId = later });
        var started = await api.Tariffs.StartReviewAsync(new() { TariffId = tariffId, PortfolioId = later });
        var job = await api.EndOfAsync(started.Job.JobId);
        var next = await api.Tariffs.GetTariffAsync(new() { TariffId = job.TariffId });

        var review = next.Tariff.Fit.Review;
        Assert.Equal(("reviewed", 2, TariffState.Draft), (next.Version.Name, next.Version.Number, next.Version.State));
        Assert.Equal("2027-07-01", next.Tariff.PricedFor);
        Assert.Equal("city", monitored.Monitoring.Findings[0].Level);
        Close.To(1.08 * (1 + (0.5 * 1.3 / 3.3)), 1 + indicated.Indication.Change, 0.07);
        Close.To(indicated.Indication.Change, review.Indication.Change, 1e-9);

        (await Cli.RunAsync("fit", files.Write("spec.yaml", Spec), "--out", files["old.json"])).Success();
        string[] data = ["--policies", policies, "--claims", claims];
        var monitor = (await Cli.RunAsync(["monitor", files["old.json"], .. data])).Success();
        var indication = (await Cli.RunAsync(["indication", "--tariff", files["old.json"], .. data, "--json"])).Json();
        var ofCommand = (
            await Cli.RunAsync(["review", files["old.json"], .. data, "--out", files["new.json"], "--json"])
        ).Json();
        var quotes = await Cli.RunAsync(
            "quote",
            files["new.json"],
            files.Write("risks.csv", "age,area\nadult,city\n"),
            "--json"
        );

        Assert.Contains("area 'city' has", monitor, StringComparison.Ordinal);
        Close.To(indicated.Indication.Change, Number(indication["change"]), 1e-9);
        Close.To(review.Change.Total, Number(ofCommand["change"]!["total"]), 1e-9);
        Close.To(Book.TrueCost("adult", "city", 2027.5), Number(quotes.Json()["quotes"]![0]!["total_premium"]), 0.07);
    }

    [Fact]
    public async Task A_triangle_and_a_table_of_periods_need_no_portfolio()
    {
        (string Origin, double Age, double Amount)[] cells = [("2024", 1, 100), ("2024", 2, 150), ("2025", 1, 80)];
        var triangle = new Protos.Spec.V1.Triangle
        {
            Cells =
            {
                cells.Select(cell => new Protos.Spec.V1.TriangleCell
                {
                    Origin = cell.Origin,
                    Age = cell.Age,
                    Amount = cell.Amount,
                }),
            },
        };
        var periods = new IndicateRatesRequest
        {
            Periods =
            {
                new Protos.Review.V1.IndicationPeriod
                {
                    Period = "2025",
                    Premium = 100,
                    Losses = 80,
                    Development = 1.5,
                },
            },
            Assumptions = new() { VariableExpense = 0.2 },
        };

        var developed = await shared.Api.Tariffs.DevelopTriangleAsync(new() { Triangle = triangle });
        var indicated = await shared.Api.Tariffs.IndicateRatesAsync(periods);

        Assert.Equal(40, developed.ChainLadder.Reserve);
        Assert.Equal(0.5, indicated.Indication.Change, 1e-12);
        await RefusedAsync(StatusCode.InvalidArgument, shared.Api.Tariffs.DevelopTriangleAsync(new()), "no cells");
        await RefusedAsync(StatusCode.InvalidArgument, shared.Api.Tariffs.IndicateRatesAsync(new()), "portfolio_id");
    }

    private static double Number(JsonNode? node) => node!.GetValue<double>();

    private static (string Policies, string Claims) Write(Scratch files, int year)
    {
        var (policies, claims) = Book.Simulate(year, year);
        return (files.Write($"policies-{year}.csv", policies), files.Write($"claims-{year}.csv", claims));
    }
}
