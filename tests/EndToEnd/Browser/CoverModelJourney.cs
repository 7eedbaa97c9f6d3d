using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Ratebook.EndToEnd.Harness;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

/// <summary>An actuary builds a product of two covers from simulated files, without any YAML.</summary>
[Collection(DemoSite.Name)]
public sealed class CoverModelJourney(DemoSite site)
{
    private const int Policies = 2000;
    private const int Postcodes = 50_000;

    [Fact]
    public async Task Covers_an_age_and_a_lookup_are_fitted_and_a_rule_is_measured_before_approval()
    {
        using var files = Simulate();
        await using var server = await Server.StartAsync();
        await using var user = await site.VisitAsync(server);
        await user.OpenAsync("/portfolios");
        await user.UploadAsync("simulated", files["policies.csv"], files["claims.csv"]);
        await user.PressAsync("Confirm roles");
        await user.Link("Fit a model").ClickAsync();

        await AddFactorsAsync(user, files["zones.csv"]);
        await AddCoversAsync(user);

        // Nothing is fitted yet, so the covers and the table come back from the browser's storage.
        await user.RestAsync();
        await user.ReloadAsync();
        await user.SeeAsync("have been kept");
        await user.FitAsync();
        await Expect(user.Table("Covers").Locator("tbody tr"))
            .ToHaveTextAsync([new Regex(@"Liability\s*All\s*2,000"), new Regex(@"Own damage\s*casco\s*1,000")]);
        await user.InspectAsync("covers-model");
        await user.TabAsync("Validation");
        await Expect(user.Fact("Policy rows")).ToHaveTextAsync("1,000");
        await user.PressAsync("All covers");
        await Expect(user.Fact("Policy rows")).ToHaveTextAsync("2,000");

        await user.PressAsync("Save as a draft tariff");
        await user.SeeHeadingAsync("simulated, version 1");
        await user.PressAsync("Own damage");
        await Expect(user.Fact("Deductibles on sale")).ToHaveTextAsync("0 · 250");
        await user.FillAsync(("Applies to", "Own damage"), ("Rise, %", "5"), ("Reason", "Dearer parts"));
        await user.PressAsync("Apply");
        await user.SeeAsync("Cover 'Own damage': ");

        await ChangeRulesAsync(user);
        await user.TabAsync("Approval");
        await Expect(user.Table("Effect of the rules"))
            .ToContainTextAsync(new Regex(@"In town\s*Refer\s*500\s*25\.0%"));

        await user.Link("Open its model").ClickAsync();
        var spec = await File.ReadAllTextAsync(await user.DownloadAsync(user.Button("Download the spec")));
        string[] parts = ["years_between: [born, licensed]", "P49999: country", "held: casco", "outcome: refer"];
        Assert.All(parts, part => Assert.Contains(part, spec, StringComparison.Ordinal));
    }

    private static async Task AddFactorsAsync(Visitor user, string zones)
    {
        await user.Main.GetByText("Add an age or a lookup").ClickAsync();
        await user.FillAsync(("From the date", "born"), ("To the date", "licensed"), ("Name of the factor", "age"));
        await user.PressAsync("Add this factor");
        await user.SeeAsync("The whole years from born to licensed");

        await user.FillAsync(("The factor is", "Looked up in a table"), ("Column to look up", "postcode"));
        await user.DropAsync("Lookup table", zones);
        await user.SeeAsync("50,000 keys with 2 values");
        await user.FillAsync(("Name of the factor", "zone"));
        await user.PressAsync("Add this factor");
        await Expect(user.Field("zone in frequency")).ToBeCheckedAsync();
    }

    private static async Task AddCoversAsync(Visitor user)
    {
        await user.Main.GetByText("Add a cover", new() { Exact = true }).ClickAsync();
        await user.FillAsync(("Name of the new cover", "Liability"));
        await user.PressAsync("Add cover");
        await user.SeeAsync("It starts with the families and factors of Liability");
        await user.FillAsync(("Name of the new cover", "Own damage"));
        await user.PressAsync("Add cover");
        await user.SeeAsync("It starts with the families and factors of Own damage");
        await Visitor.TickAsync(user.Page.GetByLabel("crash ("));
        await user.FillAsync(("Held by", "casco"));
        await user.Main.GetByText("Deductibles, limits and sum insured").ClickAsync();
        await user.FillAsync(("Deductibles on sale", "0 250"));
        await Expect(user.Field("Default deductible")).ToBeVisibleAsync();
    }

    private static async Task ChangeRulesAsync(Visitor user)
    {
        await user.TabAsync("Rules");
        await user.Field("Find in zone").FillAsync("p49999");
        await Expect(user.Table("Lookup table of zone").Locator("tbody tr"))
            .ToHaveTextAsync([new Regex(@"P49999\s*country")]);

        await user.PressAsync("Add a rule");
        await user.FillAsync(("Name of the rule", "In town"), ("What it does", "Refer"), ("When", "zone"));
        await user.FillAsync(("Is", "In a range"), ("From", "3"), ("Reason", "Thefts"));
        await user.PressAsync("Apply");
        await Expect(user.Main.GetByRole(AriaRole.Alert)).ToContainTextAsync("The rule 'In town' gives a range");

        await user.FillAsync(("Is", "One of"));
        await user.TickAsync("town");
        await user.PressAsync("Apply");
        await Expect(user.Table("Rules")).ToContainTextAsync("zone is town");
        await user.InspectAsync("rules");
    }

    /// <summary>Every fourth policy is in town, where claims are twice as frequent. Every second has own damage.</summary>
    private static Scratch Simulate()
    {
        var random = new Random(1);
        var policies = new StringBuilder("id,born,licensed,postcode,casco\n");
        var claims = new StringBuilder("id,amount,peril\n");
        for (var id = 1; id <= Policies; id++)
        {
            var born = new DateOnly(1960, 1, 1).AddDays(random.Next(10_000));
            var licensed = born.AddDays(random.Next(6600, 12_000));
            var hasCasco = id % 2 == 0;
            policies.AppendLine(
                CultureInfo.InvariantCulture,
                $"{id},{born:O},{licensed:O},P{id % 1000},{(hasCasco ? "yes" : "no")}"
            );
            string[] perils = hasCasco ? ["liability", "crash"] : ["liability"];
            foreach (var peril in perils)
            {
                if (random.NextDouble() < (id % 4 == 0 ? 0.4 : 0.2))
                {
                    claims.AppendLine(
                        CultureInfo.InvariantCulture,
                        $"{id},{50 - (1000 * Math.Log(1 - random.NextDouble())):F2},{peril}"
                    );
                }
            }
        }

        var zones = Enumerable.Range(0, Postcodes).Select(code => $"P{code},{(code % 4 == 0 ? "town" : "country")}\n");
        var files = new Scratch();
        files.Write("policies.csv", policies.ToString());
        files.Write("claims.csv", claims.ToString());
        files.Write("zones.csv", "postcode,zone\n" + string.Concat(zones));
        return files;
    }
}
