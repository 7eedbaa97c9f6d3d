using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using static Microsoft.Playwright.Assertions;

namespace Ratebook.EndToEnd.Browser;

/// <summary>A simulated book whose claims grow by 8 % a year, and whose city claims half as often again from 2026.</summary>
[Collection(DemoSite.Name)]
public sealed class ReviewJourney(DemoSite site)
{
    // Link ratios of 1.5 and 1.1 leave 300 × 0.1 + 300 × 0.65 = 225 to develop.
    private const string Triangle =
        "year,age,paid\n2022,1,100\n2022,2,150\n2022,3,165\n2023,1,200\n2023,2,300\n2024,1,300\n";

    // A year has about 11,000 claims, so a large cell's cost has a standard error of about 2 %.
    private const double ThreeErrors = 0.06;

    private static readonly MovingBook Book = new()
    {
        Frequency = 0.4,
        Inflation = 0.08,
        ShiftYear = 2026,
        Shift = 1.5,
    };

    [Fact]
    public async Task Monitoring_finds_a_shift_and_after_two_reviews_the_tariff_charges_the_true_cost()
    {
        using var files = new Scratch();
        await using var server = await Server.StartAsync();
        await using var user = await site.VisitAsync(server);
        await user.OpenAsync("/portfolios");
        await UploadAsync(user, files, "motor", firstYear: 2023, lastYear: 2024);
        await FitWithTrendAsync(user, files);
        await user.PublishAsync();

        await MonitorAsync(user, files, 2025);
        await user.SeeAsync("Nothing needs attention");
        await ReviewAsync(user, "motor, version 2", pricedFor: "01/07/2026");
        await user.PublishAsync();

        await MonitorAsync(user, files, 2026);
        var findings = user.Main.GetByRole(AriaRole.List, new() { Name = "Findings" });
        await Expect(findings).ToContainTextAsync(new Regex(@"area 'city' has [45]\d % more claims"));
        await Expect(user.Table("Frequency A/E by area")).ToContainTextAsync("city (!)");
        await Expect(findings).Not.ToContainTextAsync("town");
        await user.InspectAsync("monitoring");
        await user.TabAsync("Review");
        await user.PressAsync("Show the indication alone");
        var indicated = await user.Fact("Indicated change").InnerTextAsync();
        await user.InspectAsync("review");
        await ReviewAsync(user, "motor, version 3", pricedFor: "01/07/2027");
        await Expect(user.Fact("Indicated change")).ToHaveTextAsync(indicated);
        await user.InspectAsync("review-changes");
        await user.PublishAsync();

        foreach (var area in new[] { "city", "country" })
        {
            var ratio = await QuoteAsync(server, "adult", area) / Book.TrueCost("adult", area, 2027.5);
            Assert.InRange(ratio, 1 - ThreeErrors, 1 + ThreeErrors);
        }
    }

    private static async Task UploadAsync(Visitor user, Scratch files, string name, int firstYear, int lastYear)
    {
        var (policies, claims) = Book.Simulate(firstYear, lastYear);
        await user.UploadAsync(
            name,
            files.Write($"simulated-policies-{lastYear}.csv", policies),
            files.Write($"simulated-claims-{lastYear}.csv", claims)
        );
    }

    private static async Task FitWithTrendAsync(Visitor user, Scratch files)
    {
        await user.FillAsync(("Period", "year"), ("Claim's period", "year"), ("Earned premium", "premium"));
        await user.PressAsync("Confirm roles");
        await user.Link("Fit a model").ClickAsync();
        await user.DropPenaltiesAsync();
        await user.Main.GetByText("Trend and development", new() { Exact = true }).ClickAsync();
        await user.FillAsync(("Severity trend", "Estimated from the data"), ("Date priced", "2025-07-01"));
        await user.FitAsync();
        await user.TabAsync("Trend");
        var estimate = await user.Fact("Severity a year").InnerTextAsync();
        Assert.InRange(double.Parse(estimate.TrimEnd('%'), CultureInfo.InvariantCulture), 4, 12);

        await user.FillAsync(("Development", "The chain ladder on a triangle"));
        await user.DropAsync("Triangle", files.Write("triangle.csv", Triangle));
        await Expect(user.Fact("Still to develop")).ToHaveTextAsync("225");
        await user.InspectAsync("trend");

        // The book's claims are all settled, and one new year would be too little to estimate a trend from.
        await user.FillAsync(("Development", "None"), ("Severity trend", "Stated"), ("Severity, % a year", "8"));
        await user.FitAsync("Refit");
        await user.PressAsync("Save as a draft tariff");
        await user.SeeHeadingAsync("motor, version 1");
    }

    /// <summary>From a version's page, and back to it.</summary>
    private static async Task MonitorAsync(Visitor user, Scratch files, int year)
    {
        var version = user.Page.Url;
        await user.GoAsync("Portfolios");
        await UploadAsync(user, files, $"Year {year}", year, year);
        await user.OpenAsync(version);
        await user.TabAsync("Monitoring");
        await user.ChooseAsync("Later portfolio", $"Year {year}");
    }

    private static async Task ReviewAsync(Visitor user, string draft, string pricedFor)
    {
        await user.TabAsync("Review");
        await user.PressAsync("Start the review");
        await user.SeeHeadingAsync(draft);
        await Expect(user.Fact("Priced for")).ToHaveTextAsync(pricedFor);
        await Expect(user.Fact("Trend")).ToHaveTextAsync("+8.0%");
    }

    private static async Task<double> QuoteAsync(Server server, string age, string area)
    {
        var input = new QuoteInput { Tariff = "motor" };
        var tariff = await server.Api.Quoting.DescribeTariffAsync(new() { Tariff = input.Tariff });
        input.Risk.Add(tariff.Fields.ToDictionary(field => field.Name, field => field.BaseLevel));
        input.Risk["age"] = age;
        input.Risk["area"] = area;
        var priced = await server.Api.Quoting.PriceAsync(new() { Input = input });
        return double.Parse(priced.Quote.Total, CultureInfo.InvariantCulture);
    }
}
