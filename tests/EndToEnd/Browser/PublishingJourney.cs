using Microsoft.Playwright;
using Ratebook.EndToEnd.Harness;
using static Microsoft.Playwright.Assertions;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class PublishingJourney(DemoSite site)
{
    private const string Acknowledgement = "I have read: Class experience moves to a new scheme";

    [Fact]
    public async Task An_approver_acknowledges_each_change_of_scheme_and_sees_every_date()
    {
        await using var server = await Server.StartAsync();
        var api = server.Api;
        var portfolio = await api.UploadSmallAsync();
        var first = await api.FitAsync(portfolio, SmallPortfolio.Spec);
        var refit = await api.FitAsync(
            portfolio,
            SmallPortfolio.Spec.Replace(", power]", "]", StringComparison.Ordinal)
        );
        await api.ApproveAsync(refit);
        await api.PublishAsync(first, "2020-01-01");

        await using var user = await site.VisitAsync(server);
        await user.OpenAsync($"/tariffs/{refit}?view=approval");
        await user.TickAsync(Acknowledgement);
        await user.PressAsync("Publish");
        await Expect(user.Page.Locator(".heading .mud-chip").First).ToHaveTextAsync("In force");

        await user.OpenAsync($"/tariffs/{first}?view=approval");
        await user.FillAsync(("Effective date", "2190-06-01"));
        await user.PressAsync("Publish");
        await Expect(user.Main.GetByRole(AriaRole.Alert)).ToContainTextAsync("from version 2 to version 1");
        await user.TickAsync(Acknowledgement);
        await user.PressAsync("Publish");
        await user.SeeAsync("effective from 01/01/2020, 01/06/2190");

        await user.GoAsync("Tariffs");
        await Expect(user.Table("Versions")).ToContainTextAsync("01/01/2020, 01/06/2190");
    }
}
