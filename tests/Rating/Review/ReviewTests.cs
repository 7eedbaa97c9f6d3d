using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Review;
using Ratebook.Rating.Specs;
using static Ratebook.Rating.Tests.Fits;
using static Ratebook.Rating.Tests.Review.Books;

namespace Ratebook.Rating.Tests.Review;

public sealed class ReviewTests
{
    private const string Trended = Spec + Tail + "trend: {severity: 8%, to: 2026-07-01}\n";

    private static readonly MovingBook Book = new()
    {
        Inflation = 0.08,
        ShiftYear = 2026,
        Shift = 1.4,
        PoliciesAYear = 30_000,
    };
    private static readonly Lazy<PortfolioFiles> Before = new(() => Book.Files(2024, 2025));
    private static readonly Lazy<PortfolioFiles> After = new(() => Book.Files(2026, 2027));

    [Fact]
    public async Task A_review_charges_the_new_cost_and_splits_the_change_by_its_causes()
    {
        var tariff = await ReviewAsync(Fit(Before.Value, Trended), After.Value);
        var review = tariff.Fit.Review;

        // The city is 1.3 of 3.3 parts of the cost.
        var ofTheShift = 0.4 * 1.3 / 3.3;
        Assert.Equal("2028-07-01", tariff.PricedFor);
        Close.To(1, tariff.ChargedOverTrue(Book, 2028.5, "city"), 0.05);
        Close.To(1, tariff.ChargedOverTrue(Book, 2028.5, "town", "country"), 0.05);
        Assert.Equal((1.08 * 1.08) - 1, review.Change.Trend, 0.001);
        Close.To(1 + ofTheShift, (1 + review.Change.Level) * (1 + review.Change.Relativities), 0.04);
        Assert.Equal(0, review.Change.Loadings, 1e-9);
        Assert.Equal(review.Change.Total, review.Indication.Change, 0.01);
        Assert.Equal(30_000, review.Comparison.Policies);

        var areas = review.Relativities.Single(factor => factor.Factor == "area").Rows.ToDictionary(row => row.Level);
        double Change(string area) => areas[area].NewRelativity / areas[area].OldRelativity;
        Close.To(1.4, Change("city") / Change("town"), 0.08);
        Assert.Contains("area, old and new", ModelReport.Html(tariff), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_review_on_the_same_data_changes_nothing_and_keeps_selections_loadings_and_rules()
    {
        const string Terms =
            "loadings: {fixed_expense: 20, tax: 10%}\nrules: [{name: petrol, when: {fuel: [petrol]}, factor: 0.9}]";
        var selection = new Adjustment
        {
            Reason = "test",
            Select = new() { Factor = "age", Relativities = { ["young"] = 2.5 } },
        };
        var earlier = await Adjustments.ApplyAsync(
            Fit(Before.Value, Trended + Terms),
            selection,
            () => new LocalStages(Before.Value),
            default
        );

        var tariff = await ReviewAsync(earlier, Before.Value);

        var change = tariff.Fit.Review.Change;
        Assert.All([change.Total, change.Trend, change.Level, change.Relativities, change.Loadings], part =>
            Assert.Equal(0, part, 1e-9)
        );
        Assert.Equal(earlier.ChargedOverTrue(Book, 2026.5), tariff.ChargedOverTrue(Book, 2026.5));
        Assert.Equal((earlier.Name, earlier.PricedFor), (tariff.Name, tariff.PricedFor));
    }

    [Fact]
    public async Task A_complement_moves_only_what_the_data_speaks_against()
    {
        // The city has about 1,300 claims too many, and a fuel about 70 by chance.
        var earlier = Fit(Before.Value, Trended);
        var spec = SpecReader.Parse(Trended.With("fuel]}", "fuel], penalty: 300}"));
        var options = new ReviewOptions { Complement = true };

        var tariff = await Reviewing.RunAsync(earlier, spec, options, new LocalStages(After.Value), new FitOptions());

        var factors = tariff.Fit.Review.Relativities.ToDictionary(factor => factor.Factor, factor => factor.Rows);
        Assert.All(factors["fuel"], row => Close.To(row.OldRelativity, row.NewRelativity, 1e-9));
        Close.To(1, tariff.ChargedOverTrue(Book, 2028.5, "city"), 0.06);
    }

    [Fact]
    public async Task The_development_a_control_and_a_filter_move_on_with_the_data()
    {
        var immature = Book with { Shift = 1, Recorded = (1, 0.5) };
        var spec = Spec.With("fuel: {}}", "fuel: {}, year: {control: 2025}}")
            .With("area, fuel]", "area, fuel, year]")
            .With("id: id, period: year}", "id: id, period: year, where: {year: {from: 2024, below: 2026}}}");
        var earlier = Fit(
            immature.Files(2023, 2025),
            spec + "trend: {severity: 8%, to: 2026-07-01}\ndevelopment: {2025: 2}"
        );

        var tariff = await ReviewAsync(earlier, immature.Files(2023, 2026));

        Close.To(1, tariff.ChargedOverTrue(immature, 2027.5), 0.05);
        Assert.Equal([("2026", 2.0)], tariff.Spec.Development.Cost.Select(entry => (entry.Period, entry.Value)));
        Assert.Equal("2026", tariff.Fit.Controls[0].Field.BaseLevel);
        Assert.Equal(90_000, tariff.Fit.Portfolio.Policies);
        Assert.Empty(((string[])["development-carried", "filter-lifted"]).Except(tariff.Codes()));
    }

    [Fact]
    public async Task A_product_is_reviewed_and_monitored_by_cover()
    {
        const string Covers = """
            trend: {severity: 8%, to: 2026-07-01}
            covers:
              injury: {types: [injury], frequency: {factors: [age, area]}, severity: {factors: [age]}}
              damage: {types: [damage], frequency: {factors: [age, area]}, severity: {factors: [age]}}
            """;
        var spec = Spec[..Spec.IndexOf("frequency:", StringComparison.Ordinal)]
            .With("amount: amount", "amount: amount, type: type");
        var earlier = Fit(Before.Value, spec + Covers);

        var monitoring = TariffMonitor.Run(earlier, After.Value, earlier.Spec);
        var tariff = await ReviewAsync(earlier, After.Value);

        Assert.Equal(
            ["damage", "injury"],
            monitoring.Findings.Where(finding => finding.Level == "city").Select(finding => finding.Cover).Order()
        );
        Close.To(1, tariff.ChargedOverTrue(Book, 2028.5), 0.04);
        Assert.Equal((1.08 * 1.08) - 1, tariff.Fit.Review.Change.Trend, 0.001);
        Assert.Equal(4, tariff.Fit.Review.Relativities.Count);
    }

    [Fact]
    public async Task A_last_day_observed_is_never_taken_over()
    {
        var files = Files("from,to,claims,amount\n2025-01-01,,1,100\n2024-01-01,2024-12-31,1,200\n");
        var earlier = Fit(
            files,
            "policies: {start: from, end: to, until: 2025-12-31, claims: claims, amount: amount}\nfrequency: {}\nseverity: {}"
        );

        var refusal = await Assert.ThrowsAsync<Core.InputException>(() => ReviewAsync(earlier, files));
        var tariff = await ReviewAsync(earlier, files, new ReviewOptions { Until = "2026-12-31" });

        Assert.Equal("until", refusal.Field);
        Assert.Equal(100, tariff.Total());
    }

    private static Task<Tariff> ReviewAsync(Tariff earlier, PortfolioFiles files, ReviewOptions? options = null) =>
        Reviewing.RunAsync(earlier, spec: null, options ?? new(), new LocalStages(files), new FitOptions());
}
