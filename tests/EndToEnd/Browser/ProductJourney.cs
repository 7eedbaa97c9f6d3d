using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

/// <summary>An underwriter's work on the demo's product of three covers.</summary>
[Collection(DemoSite.Name)]
public sealed class ProductJourney(DemoSite site, LoginSite login)
{
    private const string Product = "demo-product";

    private static readonly DateOnly Today = DateOnly.FromDateTime(DateTime.UtcNow);

    [Fact]
    public async Task A_quote_has_the_chosen_covers_a_rule_and_a_discount_and_its_renewal_is_bounded()
    {
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/quote");
        await user.TickAsync("Own damage", false);
        await Expect(user.Field("Own damage deductible")).ToHaveCountAsync(0);
        await user.TickAsync("Own damage");
        await user.TickAsync("Windscreen", false);
        await user.FillAsync(
            ("Own damage deductible", "2,000"),
            ("Date of birth", BornYearsAgo(40)),
            ("Postcode", "14-500"),
            ("Main use", "Business"),
            ("Power in hp", "110"),
            ("Car's age", "4"),
            ("Kept in a garage", "Yes"),
            ("Liability bonus-malus level", "0"),
            ("Discount or load, %", "-20"),
            ("Reason for it", "Second car")
        );
        await Expect(user.Field("Discount or load, %")).ToHaveAttributeAsync("aria-invalid", "true");
        await Expect(user.Premium).ToHaveCountAsync(0);
        await user.FillAsync(("Discount or load, %", "-10"));

        var input = Risk();
        input.Discretion = new Discretion { Change = -0.1, Reason = "Second car" };
        var expected = await PriceAsync(input);
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
        await user.ReloadAsync();
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(expected.Total));
        await Expect(user.Fact("Own damage")).ToHaveTextAsync(DemoSite.Shown(expected.Covers[1].Amount));
        await Expect(user.Page.Locator(".waterfall .part th"))
            .ToHaveTextAsync(["Liability", "Own damage", "Whole policy"]);
        await Expect(Step(user, "Zone").First).ToContainTextAsync("City");
        await Expect(Step(user, "Garage discount")).ToContainTextAsync("× 0.900");
        await Expect(Step(user, "Underwriter's discount")).ToContainTextAsync("Second car");
        await user.InspectAsync("product-quote");

        await user.PressAsync("Save quote");
        await user.Link("Customer's document").ClickAsync();
        await user.SeeHeadingAsync("Motor insurance quotation");
        await Expect(user.Fact("Covers")).ToHaveTextAsync("Liability, Own damage");
        await Expect(user.Fact("Own damage deductible")).ToHaveTextAsync("2,000");
        await Expect(user.Main).Not.ToContainTextAsync("Second car");
        await user.PhotographAsync("product-document");

        // Two claims move the driver up four levels, which would cost more than the bound of 25 % allows.
        await user.Link("Back to the quote").ClickAsync();
        await user.PressAsync("Renew");
        await user.FillAsync(("Liability claims", "2"));
        await user.InspectAsync("product-renewal-question");
        await user.AnswerAsync("Renew");
        await user.SeeHeadingAsync("Renewal");
        await Expect(user.Field("Liability bonus-malus level")).ToHaveTextAsync("4");
        await Expect(user.Field("Discount or load, %")).ToHaveValueAsync("");
        await user.SeeAsync("changes by +25.0%");
        await Expect(user.Table("Causes of the change")).ToContainTextAsync("The bound on this renewal");
        await Expect(Step(user, "Bound on the renewal")).ToBeVisibleAsync();
        await user.InspectAsync("product-renewal");
    }

    [Fact]
    public async Task A_declined_risk_has_no_price_and_a_brokers_referred_one_waits_for_an_underwriter()
    {
        await using var broker = await login.VisitAsync(site, "broker-2", "broker");
        await broker.OpenAsync("/quote?discretion.change=-0.1&discretion.reason=Loyal&risk.banned_from_driving=yes");
        await broker.SeeAsync("The driver is banned from driving");
        await broker.SeeAsync("Only an underwriter may give one.");
        await Expect(broker.Main).Not.ToContainTextAsync("PLN");
        await Expect(broker.Button("Save quote")).ToBeDisabledAsync();
        await broker.InspectAsync("product-declined");

        await broker.FillAsync(
            ("Banned from driving", "No"),
            ("Date of birth", BornYearsAgo(22)),
            ("Power in hp", "190"),
            ("Reference", "Coupé")
        );
        await broker.SeeAsync("The driver is under 25");
        await broker.PressAsync("Save quote");
        await broker.SeeHeadingAsync("Quote: Coupé");
        await Expect(broker.Button("Accepted")).ToBeDisabledAsync();
        await broker.InspectAsync("product-referred");
        await broker.Link("Customer's document").ClickAsync();
        await broker.SeeAsync("This premium is provisional.");

        await using var underwriter = await login.VisitAsync(site, "underwriter-2", "underwriter");
        await underwriter.OpenAsync("/quotes?search=coupe");
        await Expect(underwriter.Table("Saved quotes")).ToContainTextAsync("Referred");
        var export = await underwriter.DownloadAsync(underwriter.Button("Download all that match as CSV"));
        Assert.Contains(
            "refer,\"The driver is under 25",
            await File.ReadAllTextAsync(export),
            StringComparison.Ordinal
        );
        await underwriter.GoAsync("Overview");
        await underwriter.PhotographAsync("product-home");
        await underwriter.Table("Referred quotes").GetByRole(AriaRole.Link).ClickAsync();
        await underwriter.PressAsync("Accepted");
        await underwriter.SeeAsync("an underwriter has accepted it");
    }

    [Fact]
    public async Task A_file_of_risks_comes_back_with_its_outcomes_and_each_cover_has_a_scheme()
    {
        using var scratch = new Scratch();
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/quotes?view=price-a-file");
        var example = await File.ReadAllLinesAsync(await user.DownloadAsync(user.Button("Download an example")));
        var banned = example[1].Split(',');
        banned[Array.IndexOf(example[0].Split(','), "banned_from_driving")] = "yes";
        var risks = scratch.Write("risks.csv", string.Join('\n', example[0], example[1], string.Join(',', banned)));
        await user.DropAsync("File of risks", risks);
        await user.DownloadAsync(user.Button("Price and download"));
        await user.SeeAsync("1 risk priced.");
        await user.SeeAsync("1 risk declined");

        await user.GoAsync("Quote");
        await user.Link("See the class of Own damage").ClickAsync();
        await Expect(user.Field("Scheme")).ToHaveTextAsync($"{Product} (Own damage), from version 1 (in force)");
        await user.SeeAsync("Simulated data");
        await user.PhotographAsync("product-credibility");
        await user.FillAsync(("Claims", "3"));
        await user.PressAsync("Record…");
        await Expect(user.Dialog).ToContainTextAsync("That is for Own damage alone.");
    }

    [Fact]
    public async Task A_designed_scale_goes_into_a_cover_of_a_new_draft()
    {
        await using var user = await site.VisitAsync();
        var input = Risk();
        var answers = input.Risk.Select(pair => $"&risk.{pair.Key}={pair.Value}");
        await user.OpenAsync($"/bonus-malus?source=tariff{string.Concat(answers)}");
        var best = user.Table("Premium by level").Locator("tbody tr").First;
        await Expect(best).ToContainTextAsync(DemoSite.Shown((await PriceAsync(input)).Total));
        await user.InspectAsync("product-scale");

        // Every driver pays 80 % wherever they are, so that is the off-balance.
        await user.TabAsync("Scale designer");
        await user.FillAsync(("Levels", "3"), ("Your own premiums, %", "80 80 80"));
        await Expect(user.Table("Levels of the scale")).ToContainTextAsync("80.0%");
        await user.FillAsync(("Relativities", "Your own premiums"), ("Reason", "A simpler scale"));
        await user.PressAsync("Put it into the draft");
        await Expect(user.Fact("Off-balance")).ToHaveTextAsync("80.0%");

        // Norberg's relativities balance in the long run.
        await user.ChooseAsync("Relativities", "Norberg's, for its book");
        await user.PressAsync("Put it into the draft");
        await Expect(user.Fact("Off-balance")).ToHaveTextAsync("100.0%");
        await Expect(user.Main).ToContainTextAsync(new Regex($@"{Product}, version 2\s+now has this scale"));
        await user.InspectAsync("product-scale-adopted");

        var tariffs = site.Server.Api.Tariffs;
        var draft = (await tariffs.ListTariffsAsync(new() { Name = Product })).Versions[0];
        var liability = (await tariffs.GetTariffAsync(new() { TariffId = draft.TariffId })).Tariff.Covers[0];
        var relativities = liability.Rates.BonusMalus.Scale.Relativities;
        Assert.Equal(3, relativities.Count);
        Assert.True(relativities[0] < 1 && relativities[2] > 1);
    }

    private static string BornYearsAgo(int years) =>
        Today.AddYears(-years).AddDays(-30).ToString("O", CultureInfo.InvariantCulture);

    private static ILocator Step(Visitor user, string name) =>
        user.Page.Locator(".waterfall tr", new() { HasText = name });

    private static QuoteInput Risk() =>
        new()
        {
            Tariff = Product,
            Risk =
            {
                ["date_of_birth"] = BornYearsAgo(40),
                ["postcode"] = "14-500",
                ["main_use"] = "business",
                ["power_hp"] = "110",
                ["car_age"] = "4",
                ["bonus_malus_level"] = "0",
                ["has_own_damage"] = "yes",
                ["own_damage_deductible"] = "2000",
                ["has_windscreen"] = "no",
                ["kept_in_a_garage"] = "yes",
                ["banned_from_driving"] = "no",
            },
        };

    private async Task<Quote> PriceAsync(QuoteInput input) =>
        (await site.Server.Api.Quoting.PriceAsync(new() { Input = input })).Quote;
}
