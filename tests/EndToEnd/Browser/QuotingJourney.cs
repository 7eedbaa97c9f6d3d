using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class QuotingJourney(DemoSite site)
{
    [Fact]
    public async Task An_underwriter_quotes_by_keyboard_then_finds_copies_and_prints_the_quote()
    {
        await using var user = await site.VisitAsync();
        var (page, keys) = (user.Page, user.Page.Keyboard);
        await user.OpenAsync("/quote?tariff=demo");
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown((await site.PriceAsync()).Total));

        await TabToAsync(user, user.Field("Driver's age"));
        await keys.TypeAsync("22");
        await TabToAsync(user, user.Field("District"));
        await keys.TypeAsync("07");
        await keys.PressAsync("Enter");
        await Expect(user.Field("District")).ToHaveValueAsync("D07");
        await TabToAsync(user, user.Field("Years insured"));
        await keys.TypeAsync("3");
        await keys.PressAsync("Tab");
        await keys.TypeAsync("1");
        var expected = await site.PriceAsync(
            new() { Years = 3, Claims = 1 },
            ("driver_age", "22"),
            ("district", "D07")
        );
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
        await Expect(user.Fact("After 2 claims")).ToHaveTextAsync(DemoSite.Shown(expected.NextYearTotals[2]));
        await Expect(page.Locator(".waterfall tbody tr")).ToHaveCountAsync(expected.Lines.Count);
        await user.InspectAsync("quote");

        await user.ReloadAsync();
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
        await TabToAsync(user, user.Field("Reference"));
        await keys.TypeAsync("Fleet 12");
        await keys.PressAsync("Enter");
        await user.SeeHeadingAsync("Quote: Fleet 12");
        await user.InspectAsync("saved-quote");
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        await Expect(page.GetByRole(AriaRole.Banner)).ToBeHiddenAsync();
        await Expect(user.Button("Print")).ToBeHiddenAsync();
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
        await page.EmulateMediaAsync(new() { Media = Media.Screen });

        await user.GoAsync("Saved quotes");
        await user.Field("Reference or number").FillAsync("nothing like it");
        await user.SeeAsync("No quotes.");
        await user.Field("Reference or number").FillAsync("fleet");
        var found = user.Table("Saved quotes").Locator("tr", new() { HasText = "Fleet 12" }).GetByRole(AriaRole.Link);
        await Expect(found).ToBeVisibleAsync();
        await user.InspectAsync("quotes");
        await found.ClickAsync();
        await user.PressAsync("Copy into a new quote");
        await Expect(user.Field("Driver's age")).ToHaveValueAsync("22");
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
    }

    [Fact]
    public async Task A_refused_value_stays_beside_its_error_and_takes_the_price_away()
    {
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/quote?tariff=demo");
        foreach (
            var (label, wrong, right) in new[]
            {
                ("Driver's age", "young", "40"),
                ("Driver's age", "-3", "40"),
                ("Driver's age", "5", "40"),
                ("Driver's age", "1e9", "40"),
                ("District", "D0", "D02"),
                ("Years insured", "-2", "2"),
                ("Last day", "2001-01-01", ""),
            }
        )
        {
            await user.Field(label).FillAsync(wrong);
            await Expect(user.Field(label)).ToHaveAttributeAsync("aria-invalid", "true");
            await Expect(
                    user.Page.Locator(".mud-input-control", new() { Has = user.Field(label) })
                        .Locator(".mud-input-helper-text.mud-input-error")
                )
                .ToBeVisibleAsync();
            await Expect(user.Premium).ToHaveCountAsync(0);
            await Expect(user.Field(label)).ToHaveValueAsync(wrong);
            await user.Field(label).FillAsync(right);
            await Expect(user.Premium).ToBeVisibleAsync();
        }

        await user.Field("Last day").PressSequentiallyAsync("0707");
        await user.SeeAsync("Last day is not a date yet.");
        await Expect(user.Premium).ToHaveCountAsync(0);

        await user.Field("Last day").FillAsync("15/06/2031");
        await user.PressAsync("Calendar for last day");
        await user.Dialog.Locator(".mud-day:not(.mud-hidden)", new() { HasText = "20" }).ClickAsync();
        await Expect(user.Field("Last day")).ToHaveValueAsync("20/06/2031");
        await Expect(user.Page).ToHaveURLAsync(new Regex("2031-06-20"));
    }

    [Fact]
    public async Task A_German_phone_reads_and_shows_decimal_commas_and_its_link_works_anywhere()
    {
        await using var user = await site.VisitAsync(locale: "de-DE", width: 375, height: 740);
        await user.OpenAsync("/quote?tariff=demo");
        await user.FillAsync(("Engine in cc", "2.600"), ("Years insured", "2,5"));
        var expected = await site.PriceAsync(new() { Years = 2.5 }, ("engine_cc", "2600"));
        await Expect(user.Page.Locator(".price-bar")).ToContainTextAsync($"{expected.Total.Replace('.', ',')} PLN");
        await Expect(user.Page.Locator(".price-bar")).ToBeInViewportAsync();
        await Expect(user.Page).ToHaveURLAsync(new Regex(@"history\.years=2\.5"));
        await user.InspectAsync("phone-quote");
        var link = user.Page.Url;
        await user.PressAsync("Save quote");
        await user.SeeHeadingAsync("Saved quote");
        await user.InspectAsync("phone-saved-quote");
        await user.OpenAsync("/quotes");
        await user.InspectAsync("phone-quotes");

        await using var colleague = await site.VisitAsync();
        await colleague.OpenAsync(link);
        await Expect(colleague.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
    }

    [Fact]
    public async Task A_file_of_risks_comes_back_priced()
    {
        using var scratch = new Scratch();
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/quotes?view=price-a-file");
        await user.ChooseAsync("Tariff", "demo");
        var example = await File.ReadAllLinesAsync(await user.DownloadAsync(user.Button("Download an example")));
        await user.DropAsync(
            "File of risks",
            scratch.Write("risks.csv", $"{example[0]}\n{example[1]}\nyoung{example[1][example[1].IndexOf(',')..]}\n")
        );
        var priced = await File.ReadAllLinesAsync(await user.DownloadAsync(user.Button("Price and download")));

        Assert.Contains((await site.PriceAsync()).Total, priced[1].Split(','));
        Assert.Contains("not a number", priced[2]);
        await user.SeeAsync("1 risk priced.");
        await user.SeeAsync("1 risk refused");
        await user.InspectAsync("price-a-file");
    }

    private static async Task TabToAsync(Visitor user, ILocator target)
    {
        await Expect(target).ToBeVisibleAsync();
        for (var presses = 0; !await target.EvaluateAsync<bool>("field => field === document.activeElement"); presses++)
        {
            Assert.True(presses < 60, "Tab does not reach the field.");
            await user.Page.Keyboard.PressAsync("Tab");
        }
    }
}
