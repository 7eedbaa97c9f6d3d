using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Ratebook.EndToEnd.Harness;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class RenewalJourney(DemoSite site)
{
    [Fact]
    public async Task An_underwriter_follows_a_quote_from_the_customers_document_to_its_renewal()
    {
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/quote?tariff=demo");
        await user.FillAsync(("Driver's age", "23"), ("Years insured", "2"), ("Reference", "Jörg Müller"));
        var first = await site.PriceAsync(new() { Years = 2 }, ("driver_age", "23"));
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(first.Total));
        await user.PressAsync("Save quote");
        await user.SeeHeadingAsync("Quote: Jörg Müller");
        await Expect(user.Main).ToContainTextAsync(new Regex(@"Number \d{4}-\d{4}, valid until"));

        await user.Link("Customer's document").ClickAsync();
        await user.SeeHeadingAsync("Motor insurance quotation");
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(first.Total));
        await Expect(user.Fact("Driver's age")).ToHaveTextAsync("23");
        await Expect(user.Main).Not.ToContainTextAsync(new Regex("Commission|Risk premium|×", RegexOptions.IgnoreCase));
        await user.InspectAsync("customer-document");

        await user.Link("Back to the quote").ClickAsync();
        await user.FillAsync(("Note", "Agreed by phone"));
        await user.PressAsync("Accepted");
        await Expect(user.Page.Locator(".heading .mud-chip").First).ToHaveTextAsync("Accepted");
        await user.SeeAsync("Agreed by phone");

        await user.GoAsync("Saved quotes");
        await user.FillAsync(("Reference or number", "muller"), ("Status", "Open"));
        await user.SeeAsync("No quotes.");
        await user.ChooseAsync("Status", "Accepted");
        await Expect(user.Table("Saved quotes")).ToContainTextAsync("Jörg Müller");
        var export = await File.ReadAllLinesAsync(
            await user.DownloadAsync(user.Button("Download all that match as CSV"))
        );
        Assert.Contains(first.Total, Assert.Single(export[1..]).Split(','));

        await user.Table("Saved quotes").GetByRole(AriaRole.Link).ClickAsync();
        await user.PressAsync("Renew");
        await user.Dialog.GetByRole(AriaRole.Textbox).FillAsync("1");
        await user.Page.Keyboard.PressAsync("Enter");
        await user.SeeHeadingAsync("Renewal");
        await Expect(user.Field("Driver's age")).ToHaveValueAsync("24");
        await Expect(user.Field("Years insured")).ToHaveValueAsync("3");
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(first.NextYearTotals[1]));
        await Expect(user.Table("Causes of the change")).ToContainTextAsync("Driver's age, from 23 to 24");
        await user.InspectAsync("renewal");

        await user.GoAsync("Overview");
        await Expect(user.Fact("Accepted")).Not.ToHaveTextAsync("0");
        await Expect(user.Fact("Awaiting approval")).Not.ToHaveTextAsync("0");
    }

    [Fact]
    public async Task A_new_quote_keeps_the_product_of_the_last_one()
    {
        await using var server = await Server.StartAsync();
        var portfolio = await server.Api.UploadSmallAsync();
        foreach (var product in new[] { "cars", "vans" })
        {
            await server.Api.PublishAsync(await server.Api.FitAsync(portfolio, Harness.Steps.SpecNamed(product)));
        }

        await using var user = await site.VisitAsync(server);
        await user.OpenAsync("/quote");
        await user.ChooseAsync("Tariff", "vans");
        await user.SeeAsync("vans, version 1");
        await user.PressAsync("Save quote");
        await user.Link("New quote").ClickAsync();
        await Expect(user.Field("Tariff")).ToHaveTextAsync("vans");

        await user.OpenAsync("/quotes");
        await user.Link("New quote").ClickAsync();
        await Expect(user.Field("Tariff")).ToHaveTextAsync("vans");
    }

    [Fact]
    public async Task A_page_shows_its_price_before_any_script_runs()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var total = (await site.PriceAsync()).Total;

        // A first call on a cold server may be too slow for the page to wait for.
        var page = $"{site.Server.Url}/quote?tariff=demo";
        async Task<bool> HasPriceAsync() => (await http.GetStringAsync(page)).Contains(total);
        await Eventually.TrueAsync(HasPriceAsync, () => $"The page's HTML does not have the price {total}.");
    }
}
