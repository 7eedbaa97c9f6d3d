using System.Globalization;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.EndToEnd.Services;

/// <summary>Random risks on random tariffs get the manual's price from the command and from each call of the server.</summary>
[Collection(nameof(SharedServer))]
public sealed class OnePriceTests(SharedServer shared)
{
    private const int RisksOfATariff = 25;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task Every_route_gives_one_answer(int seed)
    {
        var model = new RandomTariff(seed, mayHaveClasses: false);
        List<RandomRisk> risks = [.. Enumerable.Range(0, RisksOfATariff).Select(_ => model.NextRisk())];
        List<QuoteInput> inputs = [.. risks.Select(risk => Input(model.Name, risk))];
        var csv = RandomTariff.Csv(risks);
        decimal?[] expected = [.. risks.Select(risk => model.Round(risk.Total))];
        await shared.Api.PublishAsync(await shared.Api.ImportAsync(model.Json()));

        Assert.Equal(expected, await ByCommandAsync(model.Json(), csv));
        Assert.Equal(expected, await Task.WhenAll(inputs.Select(BySingleCallAsync)));
        Assert.Equal(expected, await Task.WhenAll(inputs.Select(ByJsonAsync)));
        Assert.Equal(expected, await ByStreamAsync(inputs));
        Assert.Equal(expected, await ByFileAsync(model.Name, csv));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Every_route_gives_one_answer_for_a_product(int seed)
    {
        var model = new RandomProduct(seed, mayHaveClasses: false);
        List<RandomPolicy> policies = [.. Enumerable.Range(0, RisksOfATariff).Select(_ => model.NextPolicy())];
        List<QuoteInput> inputs = [.. policies.Select(policy => Input(model.Name, policy))];
        var csv = RandomProduct.Csv(policies);
        decimal?[] expected = [.. policies.Select(policy => model.Round(policy.Total))];

        await shared.Api.PublishAsync(await shared.Api.ImportAsync(model.Json()), effectiveDate: "2020-01-01");

        Assert.Contains(null, expected);
        Assert.Equal(expected, await ByCommandAsync(model.Json(), csv));
        Assert.Equal(expected, await Task.WhenAll(inputs.Select(BySingleCallAsync)));
        Assert.Equal(expected, await Task.WhenAll(inputs.Select(ByJsonAsync)));
        Assert.Equal(expected, await ByStreamAsync(inputs));
        Assert.Equal(expected, await ByFileAsync(model.Name, csv));
    }

    private static QuoteInput Input(string tariff, RandomPolicy policy) =>
        new()
        {
            Tariff = tariff,
            StartDate = RandomProduct.StartDate,
            Risk = { policy.Risk },
            AcceptsDecline = true,
            Discretion = new() { Change = policy.Discretion, Reason = "Known to the broker" },
        };

    private static QuoteInput Input(string tariff, RandomRisk risk) =>
        new()
        {
            Tariff = tariff,
            Risk = { risk.Values },
            Exposure = risk.Exposure,
            History = new History { Years = risk.Years, Claims = risk.Claims },
        };

    private static FilePart Part(string name, string text) =>
        new() { Name = name, Content = ByteString.CopyFromUtf8(text) };

    private static decimal? Money(string? text) =>
        string.IsNullOrEmpty(text) ? null : decimal.Parse(text, CultureInfo.InvariantCulture);

    private static decimal?[] Totals(byte[] pricedCsv)
    {
        var totals = TableReader.Read(new MemoryStream(pricedCsv), "priced.csv").Column("total_premium");
        return [.. Enumerable.Range(0, totals.RowCount).Select(row => Money(totals.Text(row)))];
    }

    private static async Task<decimal?[]> ByCommandAsync(string tariff, string csv)
    {
        using var files = new Scratch();
        files.Write("tariff.json", tariff);
        files.Write("risks.csv", csv);
        var outcome = await Cli.RunAsync("quote", files["tariff.json"], files["risks.csv"]);
        return Totals(Encoding.UTF8.GetBytes(outcome.Success()));
    }

    private async Task<decimal?> BySingleCallAsync(QuoteInput input) =>
        Money((await shared.Api.Quoting.PriceAsync(new() { Input = input })).Quote.Total);

    private async Task<decimal?> ByJsonAsync(QuoteInput input)
    {
        using var http = new HttpClient { BaseAddress = new Uri(shared.Server.Url) };
        var request = JsonNode.Parse(JsonFormatter.Default.Format(new PriceRequest { Input = input }));
        using var response = await http.PostAsJsonAsync("/v1/price", request);
        var answer = await response.Content.ReadFromJsonAsync<JsonNode>();
        return Money((string?)answer?["quote"]?["total"]);
    }

    private async Task<List<decimal?>> ByStreamAsync(List<QuoteInput> inputs)
    {
        using var call = shared.Api.Quoting.PriceStream();
        foreach (var input in inputs)
        {
            await call.RequestStream.WriteAsync(new() { Input = input });
        }

        await call.RequestStream.CompleteAsync();
        return await call.ResponseStream.ReadAllAsync().Select(answer => Money(answer.Quote.Total)).ToListAsync();
    }

    private async Task<decimal?[]> ByFileAsync(string tariff, string csv)
    {
        using var call = shared.Api.Quoting.PriceFile();
        await call.RequestStream.WriteAsync(new() { Tariff = tariff, File = Part("risks.csv", csv) });
        await call.RequestStream.CompleteAsync();
        var parts = await call.ResponseStream.ReadAllAsync().ToListAsync();
        return Totals([.. parts.SelectMany(part => part.Content)]);
    }
}
