using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Lifecycle;
using static Ratebook.Rating.Tests.Fits;
using static Ratebook.Rating.Tests.Review.Books;

namespace Ratebook.Rating.Tests.Review;

/// <summary>Control factors, the offset and the row filter.</summary>
public sealed class ControlTests
{
    // The last year has about 5,000 claims, so its cost has a standard error of 2 %.
    private const double OfOneYear = 0.06;

    private const string Rows = """
        id,use,age,k,exposure,claims,amount
        1,private,30,1,1,1,900
        2,private,50,2,1,2,1600
        3,private,17,0.5,2,3,3000
        5,private,35,1,1,1,1100
        6,private,55,2,1,2,2400
        7,private,16,0.5,2,3,3000
        4,taxi,40,1,,many,9000
        """;

    private static readonly MovingBook Book = new()
    {
        Inflation = 0.08,
        FrequencyTrend = -0.12,
        YoungerEachYear = 0.1,
    };
    private static readonly Lazy<PortfolioFiles> Data = new(() => Book.Files());

    private static readonly string Controlled = Spec.With("fuel: {}}", "fuel: {}, year: {control: 2025}}")
        .With("area, fuel]", "area, fuel, year]")
        .With("[age]", "[age, year]");

    [Theory]
    [InlineData("year: {control: 2025}", "year: {control: 2025}")]
    [InlineData("year: {control: 2025}", "year: {control: 2025, type: numeric}")]
    [InlineData("year]}", "year], penalty: auto}")]
    [InlineData("fuel, year]}", "fuel, year], interactions: auto}")]
    [InlineData("fuel, year]}", "fuel, year], family: negbin}\ncredibility: {classes: [fuel]}")]
    public async Task A_control_is_held_at_its_level_and_no_quote_asks_for_it(string from, string to)
    {
        var tariff = Fit(Data.Value, Controlled.With(from, to), new FitOptions(Score: true));
        var rebalance = new Adjustment { Rebalance = true, Reason = "test" };
        var rebalanced = await Adjustments.ApplyAsync(tariff, rebalance, () => new LocalStages(Data.Value), default);

        Close.To(1, tariff.ChargedOverTrue(Book, 2025.5), OfOneYear);
        Close.To(tariff.BasePremium, rebalanced.BasePremium, 1e-9);
        Close.To(tariff.Fit.Validation.Frequency.Actual, tariff.Fit.Validation.Frequency.Expected, 1e-4);
        Assert.DoesNotContain(tariff.Fields, field => field.Name == "year");
        Assert.Empty(tariff.Codes().Intersect(["trend-ignored", "period-as-factor", "charge-mismatch"]));
    }

    [Fact]
    public void A_stated_trend_carries_the_level_held_on_to_the_date_priced()
    {
        var tariff = Fit(Data.Value, Controlled + "trend: {frequency: -12%, severity: 8%, to: 2027-07-01}");
        Close.To(1, tariff.ChargedOverTrue(Book, 2027.5), OfOneYear);
    }

    [Fact]
    public void The_period_as_a_rating_factor_is_warned_of() =>
        Assert.Contains("period-as-factor", Fit(Data.Value, Controlled.With("{control: 2025}", "{}")).Codes());

    [Fact]
    public void A_control_of_severity_warns_that_it_misses_the_tail() =>
        Assert.Contains("control-misses-tail", Fit(Data.Value, Controlled + Tail).Codes());

    [Theory]
    [InlineData("fuel, year]", "\"fuel:year\"]", "interaction")]
    [InlineData("name: moving", "trend: {severity: auto, to: 2027-07-01}", "Remove one")]
    [InlineData("control: 2025", "control: 2025, base: 2021", "base")]
    public void A_control_that_cannot_be_held_is_refused(string from, string to, string mention) =>
        Refused(() => Fit(Data.Value, Controlled.With(from, to)), mention);

    [Fact]
    public void An_offset_multiplies_the_fit_and_the_quote()
    {
        // The adults cost 6,000 in 4 years, which with their offsets count as 6.
        var tariff = FitRows("offset: k, where: {use: [private], age: {from: 18}}");

        Assert.Equal(1000, tariff.Total(("k", "1")));
        Assert.Equal(800, tariff.Total(("k", "0.8")));
        Assert.Equal(4, tariff.Fit.Portfolio.Exposure);
        Refused(() => tariff.Total(), "'k'");
    }

    [Theory]
    [InlineData("{use: [Private]}", 1500)]
    [InlineData("{use: private, age: {from: 18, below: 50}}", 1000)]
    [InlineData("{use: [own], band: [\">=45\"]}", 2000)]
    public void A_filter_leaves_out_rows_whatever_they_hold(string condition, double premium)
    {
        var factors = "factors: {band: {from: age, bands: [45]}, use: {groups: {own: [private]}}}";
        var tariff = FitRows($"where: {condition}", factors);

        Assert.Equal(premium, tariff.Total());
        Assert.DoesNotContain("zero-exposure", tariff.Codes());
    }

    [Fact]
    public void The_claims_of_a_filtered_row_are_left_out_without_a_warning()
    {
        var tariff = Fit(Data.Value, Spec.With("period: year}", "period: year, where: {year: {from: 2025}}}"));
        var alone = Fit(Book.Files(2025, 2025), Spec);

        Assert.Equal(alone.Fit.Portfolio, tariff.Fit.Portfolio);
        Close.To(alone.BasePremium, tariff.BasePremium, 1e-9);
        Assert.Equal(alone.Codes(), tariff.Codes());
    }

    [Theory]
    [InlineData("where: {use: [privat]}", "'private'")]
    [InlineData("where: {age: {from: 90}}", "no row")]
    [InlineData("where: {usage: [private]}", "'usage'")]
    [InlineData("offset: use, where: {use: [private]}", "row 2")]
    public void A_filter_or_offset_that_cannot_be_meant_is_refused(string keys, string mention) =>
        Refused(() => FitRows(keys), mention);

    private static Tariff FitRows(string keys, string more = "") =>
        Fit(
            Files(Rows),
            $"version: 2\npolicies: {{exposure: exposure, claims: claims, amount: amount, {keys}}}\nfrequency: {{}}\nseverity: {{}}\n{more}"
        );
}
