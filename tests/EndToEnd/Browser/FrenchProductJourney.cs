using System.Globalization;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class FrenchProductJourney(DemoSite site)
{
    [Fact]
    public async Task The_French_files_lead_to_a_referred_quote_and_its_renewal()
    {
        var policies = Needs.RealData("fremotor1prem0304a.csv.gz");
        var claims = Needs.RealData("fremotor1sev0304a.csv.gz");
        await using var server = await Server.StartAsync();
        await using var user = await site.VisitAsync(server);
        await user.OpenAsync("/portfolios");
        await user.UploadAsync("french", policies, claims);
        await user.PressAsync("Confirm roles");
        await FitCoversAsync(user);
        await AddScaleAsync(user);
        await SetRulesAsync(user);
        await user.PublishAsync();

        await user.Link("Quote").ClickAsync();
        await user.TickAsync("Damage", false);
        await user.FillAsync(("DrivAge", "20"));
        await Expect(user.Page.Locator(".outcome li")).ToHaveTextAsync("Young driver");
        await user.PressAsync("Save quote");
        await Expect(user.Page.Locator(".heading .mud-chip").First).ToHaveTextAsync("Referred");
        await Expect(user.Fact("Covers")).ToHaveTextAsync("Liability, Windscreen");
        await user.InspectAsync("french-referred");
        await user.PressAsync("Accepted");
        await user.SeeAsync("an underwriter has accepted it");

        // A claim doubles the premium for liability, so the bound holds. At 21 the driver is no longer referred.
        await user.PressAsync("Renew");
        await user.FillAsync(("Liability claims", "1"));
        await user.AnswerAsync("Renew");
        await user.SeeHeadingAsync("Renewal");
        await Expect(user.Field("DrivAge")).ToHaveValueAsync("21");
        await Expect(user.Field("Liability bonus-malus level")).ToHaveTextAsync("2");
        await Expect(user.Field("Damage")).Not.ToBeCheckedAsync();
        await user.PressAsync("Save quote");
        await user.SeeHeadingAsync("Saved quote");
        await Expect(user.Table("Causes of the change")).ToContainTextAsync("The bound on this renewal");
        await user.PhotographAsync("french-renewal");

        var newestFirst = (await server.Api.Quoting.ListQuotesAsync(new()))
            .Quotes.Select(saved => saved.Quote)
            .ToList();
        Assert.Equal(["accept", "refer"], newestFirst.Select(quote => quote.Outcome));
        Assert.Equal(1.15 * TotalOf(newestFirst[1]), TotalOf(newestFirst[0]), 0.01);
    }

    private static double TotalOf(Quote quote) => double.Parse(quote.Total, CultureInfo.InvariantCulture);

    private static async Task FitCoversAsync(Visitor user)
    {
        await user.Link("Fit a model").ClickAsync();
        await user.SeeHeadingAsync("Models");
        await user.ToggleCodingAsync("DrivAge");
        await user.TickAsync("Grows by one each year");
        await user.Main.GetByText("Add a cover", new() { Exact = true }).ClickAsync();
        await AddCoverAsync(user, "Liability", type: "TPL");
        await AddCoverAsync(user, "Windscreen", type: "Windscreen", heldBy: "PremWindscreen");
        await AddCoverAsync(user, "Damage", type: "Damage", heldBy: "PremDamAll");
        await user.FitAsync();
        await user.PressAsync("Save as a draft tariff");
        await user.SeeHeadingAsync("french, version 1");
    }

    private static async Task AddCoverAsync(Visitor user, string name, string type, string? heldBy = null)
    {
        await user.FillAsync(("Name of the new cover", name));
        await user.PressAsync("Add cover");
        await user.SeeAsync($"It starts with the families and factors of {name}");
        await Visitor.TickAsync(user.Page.GetByLabel($"{type} ("));
        if (heldBy is not null)
        {
            await user.ChooseAsync("Held by", heldBy);
        }
    }

    private static async Task AddScaleAsync(Visitor user)
    {
        await user.OpenAsync("/bonus-malus?view=scale-designer&levels=3&entry_level=0&own_relativities=100+150+200");
        await user.FillAsync(("Relativities", "Your own premiums"), ("Reason", "The scale on sale"));
        await user.PressAsync("Put it into the draft");
        await user.Link("french, version 1").ClickAsync();
        await user.SeeHeadingAsync("french, version 1");
    }

    private static async Task SetRulesAsync(Visitor user)
    {
        await user.TabAsync("Rules");
        await user.PressAsync("Add a rule");
        await user.FillAsync(("Name of the rule", "Young driver"), ("What it does", "Refer"), ("When", "DrivAge"));
        await user.FillAsync(("Below", "21"), ("Reason", "Few such drivers in the book"));
        await user.PressAsync("Apply");
        await Expect(user.Table("Rules")).ToContainTextAsync("Young driver");

        await user.ChooseAsync("Change", "Bounds on renewals");
        await user.FillAsync(("Highest change, %", "15"), ("Reason", "Retention"));
        await user.PressAsync("Apply");
        await Expect(user.Field("Reason")).ToHaveValueAsync("");
    }
}
