using System.Globalization;
using System.Text.Json.Nodes;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;

namespace Ratebook.EndToEnd.Services;

public sealed class DemoServer : IAsyncLifetime
{
    public Server Server { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Server = await Server.StartAsync("--demo");

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}

/// <summary>The demo, and the clients that the docs show, against the sample fitted on the command line.</summary>
public sealed class DemoTests(DemoServer demo) : IClassFixture<DemoServer>
{
    private static readonly string Examples = Path.Combine(Needs.Repository, "docs", "examples");
    private static readonly Lazy<Task<string>> SampleTotal = new(async () =>
    {
        using var folder = new Scratch();
        (await Cli.RunAsync("sample", folder.Folder)).Success();
        (await Cli.RunAsync("fit", folder["simulated.yaml"], "--out", folder["tariff.json"])).Success();
        var priced = (await Cli.RunAsync("quote", folder["tariff.json"], folder["simulated-risks.csv"])).Success();
        var lines = priced.Split('\n').Select(line => line.Split(',')).ToList();
        return lines[1][Array.IndexOf(lines[0], "total_premium")];
    });

    [Fact]
    public async Task It_shows_the_effect_of_sex_and_publishes_without_it()
    {
        var versions = (await demo.Server.Api.Tariffs.ListTariffsAsync(new())).Versions;
        var study = await demo.Server.Api.Tariffs.GetTariffAsync(
            new() { TariffId = versions.Single(version => !version.InForce).TariffId }
        );
        Assert.True(study.Tariff.Fit.Frequency.Coefficients.Single(term => term.Term == "sex=female").Lower > 0);
        Assert.False(study.Checks.Single(check => check.Code == "prohibited-factor").Passed);
        var sold = await demo.Server.Api.Quoting.DescribeTariffAsync(new() { Tariff = "demo" });
        Assert.DoesNotContain(sold.Fields, field => field.Name == "sex");
        Assert.True(sold.UsesHistory);
    }

    [Fact]
    public async Task Its_product_prices_as_the_one_that_the_sample_writes()
    {
        using var folder = new Scratch();
        (await Cli.RunAsync("sample", folder.Folder)).Success();
        var risks = folder["product/simulated-product-risks.csv"];
        (
            await Cli.RunAsync("fit", folder["product/simulated-product.yaml"], "--out", folder["product.json"])
        ).Success();
        var quotes = (await Cli.RunAsync("quote", folder["product.json"], risks, "--json")).Json()["quotes"]!.AsArray();
        var rows = (await File.ReadAllLinesAsync(risks)).Select(line => line.Split(',')).ToList();
        var input = new QuoteInput { Tariff = "demo-product", Risk = { rows[0].Zip(rows[1]).ToDictionary() } };

        var served = (await demo.Server.Api.Quoting.PriceAsync(new() { Input = input })).Quote;

        Assert.Equal(["accept", "accept", "refer", "decline"], quotes.Select(quote => (string?)quote!["outcome"]));
        Assert.Equal((decimal)quotes[0]!["total_premium"]!, decimal.Parse(served.Total, CultureInfo.InvariantCulture));
        Assert.Equal(["Liability", "Own damage", "Windscreen"], served.Covers.Select(part => part.Label));
    }

    [Fact]
    public async Task The_curl_example_works()
    {
        Needs.Program("curl");
        var answer = await Cli.RunAsync(
            Cli.Command(Needs.Program("sh"), [Path.Combine(Examples, "quote.sh"), demo.Server.Url])
        );
        Assert.Equal(await SampleTotal.Value, (string?)JsonNode.Parse(answer.Success())!["quote"]!["total"]);
    }

    [Fact]
    public async Task The_node_example_works() =>
        Assert.Equal(
            $"{await SampleTotal.Value} PLN",
            (await Cli.RunAsync(Node.Command(Path.Combine(Examples, "quote.mjs"), $"127.0.0.1:{demo.Server.GrpcPort}")))
                .Success()
                .Trim()
        );

    [Theory]
    [InlineData("protoc")]
    [InlineData("buf")]
    public async Task The_python_example_works_with_a_client_generated_from_the_protos_alone(string generator)
    {
        using var folder = new Scratch();
        var client = await PythonClient.GenerateAsync(generator, folder);

        var answer = await client.RunAsync(Path.Combine(Examples, "quote.py"), $"127.0.0.1:{demo.Server.GrpcPort}");

        Assert.Equal($"{await SampleTotal.Value} PLN", answer.Success().Trim());
    }

    [Fact]
    public async Task The_csharp_example_works()
    {
        var program = Cli.Built(Path.Combine(Examples, "QuoteClient"), "QuoteClient");
        Assert.Equal(
            $"{await SampleTotal.Value} PLN",
            (await Cli.RunAsync(Cli.Command(program, [demo.Server.GrpcUrl]))).Success().Trim()
        );
    }
}
