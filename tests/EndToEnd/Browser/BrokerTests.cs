using System.Globalization;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.ServiceDefaults.Calls;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class BrokerTests(LoginSite login)
{
    [Fact]
    public void A_broker_may_make_only_the_calls_that_hide_rates_and_others_quotes()
    {
        var open = Contracts
            .Services.SelectMany(service => service.Methods)
            .Where(method => method.GetOptions().GetExtension(CommonExtensions.Roles).Contains(Role.Broker));

        Assert.Equal(
            "ListProducts DescribeTariff Price PriceStream PriceBatch "
                + "SaveQuote GetQuote UpdateQuote GetRenewal ListQuotes",
            string.Join(' ', open.Select(method => method.Name))
        );
    }

    [Fact]
    public async Task Every_answer_gives_a_broker_the_total_and_the_tax_and_nothing_of_how_they_are_made()
    {
        var broker = (await login.AsAsync("prices", "broker")).Quoting;
        var underwriter = await login.AsAsync("desk", "underwriter");
        var input = await BaseRiskAsync(underwriter);
        var save = new SaveQuoteRequest { RequestId = "1", Input = input };
        var first = (await broker.SaveQuoteAsync(save)).Saved;
        var full = (await underwriter.Quoting.GetQuoteAsync(new() { QuoteId = first.QuoteId })).Saved.Quote;
        using var stream = broker.PriceStream();
        await stream.RequestStream.WriteAsync(new() { Input = input });
        await stream.RequestStream.CompleteAsync();
        Quote[] shown =
        [
            first.Quote,
            (await broker.SaveQuoteAsync(save)).Saved.Quote,
            (await broker.PriceAsync(new() { Input = input })).Quote,
            Assert.Single(await stream.ResponseStream.ReadAllAsync().ToListAsync()).Quote,
            Assert.Single((await broker.PriceBatchAsync(new() { Inputs = { input } })).Results).Quote,
            (await broker.GetQuoteAsync(new() { QuoteId = first.QuoteId })).Saved.Quote,
            (await broker.UpdateQuoteAsync(new() { QuoteId = first.QuoteId, Note = "Called" })).Saved.Quote,
            Assert.Single((await broker.ListQuotesAsync(new())).Quotes).Quote,
        ];

        Assert.Contains(full.Lines, line => line.Kind == "commission");
        var taxes = full.Lines.Where(line => line.Kind == "tax").ToList();
        var beforeTax = full.Lines.Except(taxes).Sum(line => decimal.Parse(line.Amount, CultureInfo.InvariantCulture));
        var expected = new Quote
        {
            Total = full.Total,
            Currency = "PLN",
            Lines =
            {
                new QuoteLine { Kind = "premium", Amount = FormattableString.Invariant($"{beforeTax}") },
                taxes,
            },
            Tariff = "demo",
            TariffId = full.TariffId,
            TariffVersion = 1,
            Exposure = 1,
            Outcome = "accept",
        };
        foreach (var quote in shown)
        {
            quote.StartDate = "";
            quote.NextYearTotals.Clear();
            Assert.Equal(expected, quote);
        }

        var nextYear = (await broker.GetRenewalAsync(new() { QuoteId = first.QuoteId, Claims = 1 })).Input;
        var renew = new SaveQuoteRequest
        {
            RequestId = "2",
            Input = nextYear,
            Renews = first.QuoteId,
        };
        var renewed = (await broker.SaveQuoteAsync(renew)).Saved;
        var priced = await broker.PriceAsync(new() { Input = nextYear, Renews = first.QuoteId });
        var explained = (await underwriter.Quoting.GetQuoteAsync(new() { QuoteId = renewed.QuoteId })).Saved;
        Assert.NotEmpty(explained.Renewal.Changes);
        Assert.Empty(renewed.Renewal.Changes.Concat(priced.Renewal.Changes));
        Assert.Equal(full.Total, renewed.Renewal.PreviousTotal);
    }

    [Fact]
    public async Task A_broker_keeps_her_quotes_under_a_new_name_and_a_namesake_cannot_reach_them()
    {
        var owner = await login.AsAsync("kim", "broker", subject: "kim 1");
        var renamed = await login.AsAsync("kim.lee", "broker", subject: "kim 1");
        var namesake = (await login.AsAsync("kim", "broker", subject: "kim 2")).Quoting;
        var alsoActuary = (await login.AsAsync("lou", "broker,actuary")).Quoting;
        var input = await BaseRiskAsync(owner);
        var save = new SaveQuoteRequest { RequestId = "1", Input = input };
        var saved = (await owner.Quoting.SaveQuoteAsync(save)).Saved;
        var id = saved.QuoteId;

        Assert.Equal(saved, (await renamed.Quoting.SaveQuoteAsync(save)).Saved);
        Assert.Equal([saved], (await renamed.Quoting.ListQuotesAsync(new())).Quotes);
        Assert.Empty((await namesake.ListQuotesAsync(new() { Search = saved.Number })).Quotes);
        await RefusedAsync(StatusCode.NotFound, namesake.GetQuoteAsync(new() { QuoteId = id }));
        await RefusedAsync(StatusCode.NotFound, namesake.GetRenewalAsync(new() { QuoteId = id }));
        await RefusedAsync(StatusCode.NotFound, namesake.UpdateQuoteAsync(new() { QuoteId = id, Note = "Mine" }));
        await RefusedAsync(StatusCode.NotFound, namesake.PriceAsync(new() { Input = input, Renews = id }));
        await RefusedAsync(StatusCode.NotFound, namesake.SaveQuoteAsync(new(save) { Renews = id }));
        await RefusedAsync(StatusCode.PermissionDenied, namesake.SummariseQuotesAsync(new()));
        await RefusedAsync(
            StatusCode.PermissionDenied,
            owner.Tariffs.GetTariffAsync(new() { TariffId = saved.Quote.TariffId })
        );

        Assert.True((await alsoActuary.GetQuoteAsync(new() { QuoteId = id })).Saved.Quote.RiskPremium > 0);
        await RefusedAsync(StatusCode.NotFound, alsoActuary.UpdateQuoteAsync(new() { QuoteId = id, Note = "Mine" }));
    }

    [Fact]
    public async Task Two_callers_may_use_one_request_id_for_a_quote_and_for_a_fit()
    {
        var first = await login.AsAsync("max", "underwriter,actuary", subject: "max 1");
        var second = await login.AsAsync("max", "underwriter,actuary", subject: "max 2");
        var save = new SaveQuoteRequest { RequestId = "1", Input = await BaseRiskAsync(first) };
        var fit = new StartFitRequest
        {
            RequestId = "1",
            PortfolioId = "none",
            SpecYaml = SmallPortfolio.Spec,
        };
        async Task<(string Quote, string Job)> AskAsync(Clients caller)
        {
            var quote = await caller.Quoting.SaveQuoteAsync(save);
            var started = await caller.Tariffs.StartFitAsync(fit);
            return (quote.Saved.QuoteId, started.Job.JobId);
        }

        var ofFirst = await AskAsync(first);
        var ofSecond = await AskAsync(second);

        Assert.NotEqual(ofFirst.Quote, ofSecond.Quote);
        Assert.NotEqual(ofFirst.Job, ofSecond.Job);
        Assert.Equal(ofFirst, await AskAsync(first));
        await RefusedAsync(StatusCode.AlreadyExists, second.Quoting.SaveQuoteAsync(new(save) { Reference = "Other" }));
    }

    internal static async Task<QuoteInput> BaseRiskAsync(Clients caller)
    {
        var input = new QuoteInput { Tariff = "demo" };
        foreach (var field in (await caller.Quoting.DescribeTariffAsync(new() { Tariff = "demo" })).Fields)
        {
            var number = field.Reference.ToString(CultureInfo.InvariantCulture);
            input.Risk[field.Name] = field.Kind == FieldKind.Categorical ? field.BaseLevel : number;
        }

        return input;
    }
}
