using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

[Collection(DemoSite.Name)]
public sealed class ExperienceJourney(DemoSite site)
{
    [Fact]
    public async Task The_bonus_malus_page_gives_the_Bayesian_rates_and_designs_a_scale()
    {
        await using var user = await site.VisitAsync();
        ILocator FirstYear(string loss) =>
            user.Table($"Rates under {loss} loss").Locator("tbody tr").Nth(1).Locator("td");
        await user.OpenAsync("/bonus-malus?source=tariff&tariff=demo");
        var claimFree = await site.PriceAsync(new() { Years = 5 });
        await user.SeeAsync($"After five years without a claim it is {DemoSite.Shown(claimFree.Total)}");
        await user.InspectAsync("bonus-malus-in-force");
        await user.ChooseAsync("Taken from", "A mean and a variance");
        await user.TabAsync("Bayesian rates");

        // 100 (α + k) β / (α (β + 1)), for Szymańska's mean of 0.187 and variance of 0.21, and the balance.
        await Expect(FirstYear("quadratic")).ToHaveTextAsync(["89.0", "147.6", "206.2", "264.8", "323.3", "100.0"]);
        await user.InspectAsync("bonus-malus");

        // 100 ln((β + 1) / (β + 1 − a)) / ln(β / (β − a)), for a = −3.
        await user.Field("Asymmetry slider").FillAsync("-3");
        await Expect(user.Field("LINEX asymmetry")).ToHaveValueAsync("-3");
        await Expect(FirstYear("LINEX").First).ToHaveTextAsync("90.5");
        Assert.StartsWith(
            "1,0,90.4",
            (await File.ReadAllLinesAsync(await user.DownloadAsync(user.Button("Download CSV: LINEX loss"))))[2]
        );

        // The same formula for a = −8, 0.4 and 8.
        await user.FillAsync(("LINEX asymmetry", "-8 0.4 8"));
        ILocator ClaimFree(string asymmetry) =>
            user.Table($"Rates under LINEX loss, a = {asymmetry}").Locator("tbody tr").Nth(1).Locator("td").First;
        await Expect(ClaimFree("-8")).ToHaveTextAsync("91.8");
        await Expect(ClaimFree("0.4")).ToHaveTextAsync("88.8");
        await Expect(ClaimFree("8")).ToHaveTextAsync("50.6");
        await user.InspectAsync("linex-side-by-side");

        await user.Field("Variance").FillAsync("0.1");
        await Expect(user.Field("Variance")).ToHaveAttributeAsync("aria-invalid", "true");
        await user.ChooseAsync("Taken from", "The tariff in force");
        await Expect(user.Fact("Shape"))
            .ToContainTextAsync(FormattableString.Invariant($"{(await site.PriceAsync()).PriorShape:F3}")[..^1]);
        await user.FillAsync(("Taken from", "Counts of claims"), ("Policies with 0, 1, 2, … claims", "800 150 40 10"));
        await Expect(user.Fact("Mean")).ToHaveTextAsync("0.2600");

        await user.TabAsync("Scale designer");
        await user.FillAsync(("Levels", "4"), ("Your own premiums, %", "80 100 130 180"));
        await Expect(user.Table("Levels of the scale").Locator("tbody tr")).ToHaveCountAsync(4);
        await Expect(user.Table("Levels of the scale")).ToContainTextAsync("180.0%");
        await user.InspectAsync("scale-designer");
    }

    [Fact]
    public async Task Recorded_claims_move_the_estimate_and_the_quote_until_they_are_reversed()
    {
        await using var user = await site.VisitAsync();
        var before = await site.PriceAsync(null, ("district", "D03"));
        await user.OpenAsync("/quote?tariff=demo&risk.district=D03");
        await user.Link("See this class").ClickAsync();
        await Expect(user.Field("Class")).ToHaveValueAsync("D03");

        // A slip of the keys shows in the question, and is not recorded.
        await user.FillAsync(("Claims", "4000"));
        await user.PressAsync("Record…");
        await Expect(user.Dialog).ToContainTextAsync("4,000 claims");
        await user.AnswerAsync("Cancel");
        Assert.Equal(before, await site.PriceAsync(null, ("district", "D03")));

        await user.FillAsync(("Claims", "40"));
        await user.PressAsync("Record…");
        await Expect(user.Dialog).ToContainTextAsync($"pays {DemoSite.Shown(before.Total)} now");
        var promise = await user.Dialog.InnerTextAsync();
        await user.InspectAsync("record-question");
        await user.AnswerAsync("Record");
        await Expect(user.Field("Claims")).ToHaveValueAsync("");
        var after = await site.PriceAsync(null, ("district", "D03"));
        Assert.Contains($"will pay {DemoSite.Shown(after.Total)}", promise.Replace('\u00a0', ' '));
        Assert.Contains(
            FormattableString.Invariant($"from {before.ClassFactor:F4} to {after.ClassFactor:F4}"),
            promise
        );
        Assert.True(after.ClassFactor > before.ClassFactor);
        await Expect(user.Fact("Estimate")).ToHaveTextAsync(FormattableString.Invariant($"{after.ClassFactor:F4}"));
        await user.InspectAsync("credibility");

        await user.TabAsync("Ledger");
        await user.Button("Reverse").First.ClickAsync();
        await user.FillAsync(("Why", "Wrong district"));
        await user.AnswerAsync("Reverse the record");
        await user.SeeAsync("A reversal");
        await user.InspectAsync("ledger");
        await user.OpenAsync("/tariffs?view=calendar");
        await user.Link("Their experience").ClickAsync();
        await Expect(user.Field("Scheme")).ToContainTextAsync("(in force)");
        await user.OpenAsync("/quote?tariff=demo&risk.district=D03");
        await Expect(user.Premium).ToHaveTextAsync(DemoSite.Shown(before.Total));
    }

    [Fact]
    public async Task A_file_of_experience_is_estimated_or_starts_a_scheme()
    {
        using var scratch = new Scratch();
        var file = scratch.Write(
            "experience.csv",
            "class,period,weight,claims\nvans,2024,1000,50\ntaxis,2024,1000,150\n"
        );
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/credibility?view=estimate-from-a-file");
        await user.DropAsync("File of experience", file);
        await user.FillAsync(("Class column", "class"), ("Weight column", "weight"), ("Losses column", "losses"));
        await user.PressAsync("Estimate");
        await Expect(user.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("losses");
        await user.FillAsync(("Losses column", "claims"));
        await user.PressAsync("Estimate");

        // Two equal classes: τ² = 0.005 − 0.0001, so Z = 0.98 and the estimates are 0.1 ∓ 0.049.
        await Expect(user.Table("Estimates by class")).ToContainTextAsync("0.1490");
        await user.InspectAsync("estimate");

        await user.TabAsync("Classes");
        await user.PressAsync("Start a scheme without a tariff");
        await user.FillAsync(("Name of the scheme", "fleets"));
        await user.AnswerAsync("Start it");
        await Expect(user.Field("Scheme")).ToContainTextAsync("fleets");
        await user.DropAsync("File of experience", file);
        await user.PressAsync("Upload and record");
        await user.AnswerAsync("Record them");
        await user.SeeAsync("2 rows recorded");
        await user.TabAsync("Calibration");
        await user.PressAsync("Recalibrate");
        await user.AnswerAsync("Recalibrate now");
        await Expect(user.Fact("Collective estimate")).ToHaveTextAsync("0.1000");
        await user.InspectAsync("calibration");
        await user.TabAsync("Classes");
        await Expect(user.Table("Classes")).ToContainTextAsync("0.0510");

        // A slip is refused until it is confirmed. Reversed after a recalibration, it has tainted that.
        await user.DropAsync(
            "File of experience",
            scratch.Write("slip.csv", "class,period,weight,claims\nvans,2025,1,9000\n")
        );
        await user.PressAsync("Upload and record");
        await user.AnswerAsync("Record them");
        await user.SeeAsync("9,000 claims");
        await user.InspectAsync("implausible-upload");
        await user.Page.GetByLabel("Record rows that look implausible too").CheckAsync();
        await user.PressAsync("Upload and record");
        await user.AnswerAsync("Record them");
        await user.SeeAsync("1 row recorded");
        await user.TabAsync("Calibration");
        await user.PressAsync("Recalibrate");
        await user.AnswerAsync("Recalibrate now");
        await Expect(user.Fact("Collective estimate")).Not.ToHaveTextAsync("0.1000");
        await user.TabAsync("Ledger");
        await user.Button("Reverse").First.ClickAsync();
        await user.FillAsync(("Why", "A cost, not a count"));
        await user.AnswerAsync("Reverse the record");
        await user.SeeAsync("The calibration still has the reversed record in it");
        await user.InspectAsync("tainted-calibration");
    }

    [Fact]
    public async Task Dependence_is_tested_on_a_portfolio_and_calculated_for_a_model()
    {
        await using var user = await site.VisitAsync();
        await user.OpenAsync("/credibility?view=dependence-test");
        await user.FillAsync(("Data", "Simulated portfolio"), ("Bootstrap samples", "99"));
        await user.PressAsync("Run the test");
        await Expect(user.Fact("Bootstrap p-value")).ToBeVisibleAsync();
        await user.InspectAsync("dependence-test");

        await user.ChooseAsync("Allow for", "Exposure and a tariff");
        await Expect(user.Field("Tariff")).ToBeVisibleAsync();
        await user.PressAsync("Run the test");
        await user.SeeAsync("Expected claims and cost come from the tariff");
        await user.ChooseAsync("Allow for", "Exposure and the portfolio's factors");
        await user.PressAsync("Run the test");
        await user.SeeAsync("a gamma severity were fitted on");
        await Expect(user.Fact("Count share")).ToBeVisibleAsync();
        await user.InspectAsync("dependence-beyond-factors");

        // In the reciprocal model the intercept is m₁.
        await user.TabAsync("Dependence models");
        await user.FillAsync(("m₁", "25"));
        await Expect(user.Fact("Intercept")).ToHaveTextAsync("25.00");
        await user.InspectAsync("dependence-models");
    }
}
