using System.Globalization;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class FrenchProductJourney(DemoSite site)
{
    private const string Spec = """
        version: 2
        name: french-covers
        currency: EUR
        policies: {file: policies.csv, id: IDpol, period: Year}
        claims: {file: claims.csv, policy: IDpol, date: OccurDate, amount: Payment, type: Guarantee}
        factors:
          VehGas: {}
          DrivAge: {bands: [30, 45], advances: true}
          VehAge: {bands: [4, 9], advances: true}
        covers:
          liability:
            types: [TPL]
            frequency: {family: negbin, factors: [VehGas, DrivAge]}
            severity: {factors: [DrivAge]}
            bonus_malus: {scale: {penalty: 2, entry: 1, relativities: [0.9, 1, 1.5, 2, 3]}}
          windscreen:
            types: [Windscreen]
            held: PremWindscreen
            frequency: {family: poisson, factors: [VehGas, VehAge]}
            severity: {factors: [VehAge]}
          damage:
            types: [Damage]
            held: PremDamAll
            frequency: {family: poisson, factors: [DrivAge, VehAge]}
            severity: {}
        rules:
          - {name: Young driver, when: {DrivAge: {below: 21}}, outcome: refer}
        renewal: {previous: last_premium, min: -10%, max: 15%}
        loadings: {fixed_expense: 20, tax: 0.1}
        """;

    [Fact]
    public async Task The_French_files_lead_to_a_referred_quote_and_its_renewal()
    {
        var policies = Needs.RealData("fremotor1prem0304a.csv.gz");
        var claims = Needs.RealData("fremotor1sev0304a.csv.gz");
        await using var server = await Server.StartAsync();
        await using var user = await site.VisitAsync(server);
        await PublishProductAsync(user, policies, claims);

        await user.Link("Quote").ClickAsync();
        await user.TickAsync("damage", false);
        await user.FillAsync(("DrivAge", "20"), ("VehGas", "Diesel"), ("VehAge", "3"));
        var input = new QuoteInput
        {
            Risk =
            {
                ["DrivAge"] = "20",
                ["VehGas"] = "Diesel",
                ["VehAge"] = "3",
                ["PremWindscreen"] = "yes",
                ["PremDamAll"] = "no",
            },
        };
        var first = (await server.Api.Quoting.PriceAsync(new() { Input = input })).Quote;
        var total = decimal.Parse(first.Total, CultureInfo.InvariantCulture);
        await Expect(user.Premium).ToHaveTextAsync(FormattableString.Invariant($"€{total:N2}"));
        await Expect(user.Page.Locator(".outcome li")).ToHaveTextAsync("Young driver");
        await user.PressAsync("Save quote");
        await Expect(user.Page.Locator(".heading .mud-chip").First).ToHaveTextAsync("Referred");
        await user.InspectAsync("french-referred");
        await user.PressAsync("Accepted");
        await user.SeeAsync("an underwriter has accepted it");

        // A claim doubles the premium for liability, so the bound holds. At 21 the driver is no longer referred.
        await user.PressAsync("Renew");
        await user.FillAsync(("liability claims", "1"));
        await user.AnswerAsync("Renew");
        await user.SeeHeadingAsync("Renewal");
        await Expect(user.Field("DrivAge")).ToHaveValueAsync("21");
        await Expect(user.Field("liability bonus-malus level")).ToHaveTextAsync("3");
        await Expect(user.Field("damage")).Not.ToBeCheckedAsync();
        await user.SeeAsync("changes by +15.0%");
        await Expect(user.Page.Locator(".outcome")).ToHaveCountAsync(0);
        await user.PressAsync("Save quote");
        await user.SeeHeadingAsync("Saved quote");
        await Expect(user.Table("Causes of the change")).ToContainTextAsync("The driver's claim history");
        await user.PhotographAsync("french-renewal");
    }

    private static async Task PublishProductAsync(Visitor user, string policies, string claims)
    {
        using var scratch = new Scratch();
        await user.OpenAsync("/portfolios");
        await user.UploadAsync("french", policies, claims);
        await user.PressAsync("Confirm roles");
        await user.Link("Fit a model").ClickAsync();
        await user.SeeHeadingAsync("Models");
        await user.DropAsync("Spec file", scratch.Write("covers.yaml", Spec));
        await user.SeeAsync("Loaded covers.yaml");
        await user.FitAsync();
        await user.PressAsync("Save as a draft tariff");
        await user.SeeHeadingAsync("french-covers, version 1");
        await user.PublishAsync();
    }
}
