using System.Globalization;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Services;

public sealed class ProductBrokerTests
{
    [Fact]
    public async Task A_broker_sees_no_rates_of_a_product_and_can_neither_discount_nor_accept_a_referral()
    {
        var settings = new Dictionary<string, string>
        {
            ["Ratebook__Auth__ServiceKey"] = "a key for these tests alone, of 32 characters or more",
        };
        await using var server = Server.Embedded(
            ["--roles", "portfolios,frequency,severity,tail,tariffs,credibility,quoting"],
            settings
        );
        var staff = server.As(await KeyAsync(server, "staff", "actuary,approver,underwriter"));
        var broker = server.As(await KeyAsync(server, "broker", "broker")).Quoting;
        await server.StartAsync();
        var model = new RandomProduct(1, mayHaveClasses: false);
        await staff.PublishAsync(await staff.ImportAsync(model.Json()), effectiveDate: "2020-01-01");
        var policies = Enumerable.Range(0, 1000).Select(_ => model.NextPolicy());
        var policy = policies.First(each =>
            each is { Outcome: "refer", Discretion: 0 } && each.Cells["damage"] == "yes"
        );
        var input = new QuoteInput { StartDate = RandomProduct.StartDate, Risk = { policy.Risk } };

        var saved = (await broker.SaveQuoteAsync(new() { RequestId = "1", Input = input })).Saved;

        var quote = saved.Quote;
        Assert.Equal(model.Round(policy.Total), decimal.Parse(quote.Total, CultureInfo.InvariantCulture));
        Assert.Empty(quote.Lines.Select(line => line.Kind).Except(["premium", "tax"]));
        Assert.All(quote.Covers, part => Assert.Equal(
                new()
                {
                    Cover = part.Cover,
                    Label = part.Label,
                    Scale = part.Scale,
                },
                part
            ));
        Assert.Equal((0, 0, ""), (quote.PurePremium, quote.RiskPremium, quote.AnnualTotal));
        Assert.Null((await broker.DescribeTariffAsync(new())).Discretion);
        await RefusedAsync(StatusCode.PermissionDenied, broker.GetQuoteDriftAsync(new()));
        Assert.Equal(1, (await staff.Quoting.GetQuoteDriftAsync(new())).Quotes);
        var accept = new UpdateQuoteRequest
        {
            QuoteId = saved.QuoteId,
            Revision = saved.Revision,
            Status = QuoteStatus.Accepted,
        };
        await RefusedAsync(StatusCode.PermissionDenied, broker.UpdateQuoteAsync(accept), "only an underwriter");
        Assert.Equal(QuoteStatus.Accepted, (await staff.Quoting.UpdateQuoteAsync(accept)).Saved.Status);
        input.Discretion = new() { Change = -0.1, Reason = "A good customer" };
        await RefusedAsync(
            StatusCode.PermissionDenied,
            broker.PriceAsync(new() { Input = input }),
            "Only an underwriter"
        );
    }

    private static async Task<string> KeyAsync(Server server, string name, string roles) =>
        (await Cli.RunAsync("keys", "create", name, "--roles", roles, "--data", server.Data)).Success().Trim();
}
