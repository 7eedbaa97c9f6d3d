using Ratebook.EndToEnd.Harness;
using static Microsoft.Playwright.Assertions;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class ErasingJourney(DemoSite site, LoginSite login)
{
    [Fact]
    public async Task An_admin_erases_quotes_and_deletes_a_portfolio_whose_model_opens_on_another()
    {
        var api = await login.AsAsync("root", "admin");
        var portfolioId = await api.UploadSmallAsync();
        var tariffId = await api.FitAsync(portfolioId, SpecNamed("outlives"));
        var input = await BrokerTests.BaseRiskAsync(api);
        var first = await api.Quoting.SaveQuoteAsync(
            new()
            {
                RequestId = "1",
                Reference = "Gone",
                Input = input,
            }
        );
        await api.Quoting.SaveQuoteAsync(
            new()
            {
                RequestId = "2",
                Reference = "Gone",
                Input = input,
            }
        );
        await using var user = await login.VisitAsync(site, "root", "admin");

        await user.OpenAsync($"/quotes/{first.Saved.QuoteId}");
        await user.PressAsync("Erase");
        await user.AnswerAsync("Erase");
        await user.SeeHeadingAsync("Saved quotes");
        await user.TabAsync("Erase");
        await user.FillAsync(("Whole reference", "gone"));
        await user.PressAsync("Find and erase");
        await Expect(user.Dialog).ToContainTextAsync("Erase 1 quote?");
        await user.AnswerAsync("Erase");
        await Expect(user.Table("Erasures")).ToContainTextAsync("quotes with one reference");
        await user.PhotographAsync("erase-quotes");
        Assert.Empty((await api.Quoting.ListQuotesAsync(new() { Search = "Gone" })).Quotes);

        await user.OpenAsync($"/portfolios/{portfolioId}");
        await user.PressAsync("Delete");
        await user.AnswerAsync("Delete");
        await user.SeeHeadingAsync("Portfolios");
        await user.OpenAsync($"/tariffs/{tariffId}?view=validation");
        await user.SeeAsync("(deleted)");
        await user.Link("Open its model").ClickAsync();
        await user.SeeAsync("with the column roles of Simulated portfolio of three covers");
    }
}
