using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Scoring;
using Ratebook.Rating.Specs;
using static Ratebook.Rating.Tests.Fits;
using static Ratebook.Rating.Tests.Review.Books;

namespace Ratebook.Rating.Tests.Review;

/// <summary>The books have about 30,000 claims, so the mean cost has a standard error of 0.8 %.</summary>
public sealed class TrendTests
{
    private const double Stated = 0.025;

    // The slope's error is carried four years beyond the middle of the data.
    private const double Estimated = 0.07;

    private const string TwoYears =
        "id,year,claims,amount\n1,2024,1,900\n2,2024,1,1100\n3,2024,0,0\n4,2024,0,0\n"
        + "5,2025,1,800\n6,2025,1,1200\n7,2025,0,0\n8,2025,0,0\n";
    private const string ByHand =
        "version: 2\npolicies: {period: year, claims: claims, amount: amount}\nfrequency: {}\nseverity: {}\n";

    private static readonly MovingBook Book = new()
    {
        Inflation = 0.08,
        FrequencyTrend = -0.03,
        YoungerEachYear = 0.08,
    };
    private static readonly Lazy<PortfolioFiles> Data = new(() => Book.Files());

    [Fact]
    public void Without_a_trend_the_tariff_undercharges_and_says_so()
    {
        var tariff = Fit(Data.Value, Spec + Tail);

        Assert.InRange(tariff.ChargedOverTrue(Book, 2027.5), 0.8, 0.9);
        Assert.Contains("trend-ignored", tariff.Codes());
    }

    [Fact]
    public void A_change_of_mix_alone_is_no_trend()
    {
        var files = new MovingBook { YoungerEachYear = 0.15 }.Files();
        var estimated = Fit(files, Spec + "trend: {frequency: auto, severity: auto, to: 2027-07-01}").Fit.Trend;

        Assert.DoesNotContain("trend-ignored", Fit(files, Spec).Codes());
        Assert.InRange(0, estimated.Frequency.Estimate.Lower - 0.004, estimated.Frequency.Estimate.Upper + 0.004);
        Assert.InRange(0, estimated.Severity.Estimate.Lower - 0.004, estimated.Severity.Estimate.Upper + 0.004);
    }

    [Theory]
    [InlineData("{frequency: -3%, severity: 8%, to: 2027-07-01}", Stated)]
    [InlineData(
        "{frequency: -3%, severity: {index: {2021: 100, 2023: 116.64, 2025: 136.05}, then: 8%}, to: 2027-07-01}",
        Stated
    )]
    [InlineData("{frequency: auto, severity: auto, to: 2027-07-01}", Estimated)]
    public void A_trended_tariff_charges_the_cost_of_its_date(string trend, double within)
    {
        var tariff = Fit(Data.Value, $"{Spec}{Tail}trend: {trend}");

        Close.To(1, tariff.ChargedOverTrue(Book, 2027.5), within);
        Assert.DoesNotContain("trend-ignored", tariff.Codes());
        Assert.Equal("2027-07-01", tariff.PricedFor);
        Assert.Equal(100_000, tariff.Fit.Portfolio.Exposure);
        Assert.Contains("Severity against the tariff", ModelReport.Html(tariff), StringComparison.Ordinal);
    }

    [Fact]
    public void A_penalised_tariff_is_trended_too()
    {
        var spec = Spec.With("fuel]}", "fuel], penalty: auto, interactions: auto}") + Tail;
        var tariff = Fit(Data.Value, spec + "trend: {frequency: auto, severity: 8%, to: 2027-07-01}");

        Close.To(1, tariff.ChargedOverTrue(Book, 2027.5), Estimated);
    }

    [Fact]
    public void Each_cover_has_its_own_trend()
    {
        const string Covers = """
            trend: {frequency: -3%, severity: 8%, to: 2027-07-01}
            covers:
              injury: {types: [injury], frequency: {factors: [age, area]}, severity: {factors: [age]}}
              damage: {types: [damage], frequency: {factors: [age, area]}, severity: {factors: [age]}, trend: {severity: auto}}
            """;
        var spec = Spec[..Spec.IndexOf("frequency:", StringComparison.Ordinal)]
            .With("amount: amount", "amount: amount, type: type");

        var tariff = Fit(Data.Value, spec + Covers, new FitOptions(Score: true));

        Close.To(1, tariff.ChargedOverTrue(Book, 2027.5), 0.05);
        Assert.Equal(["stated", "estimated"], tariff.Covers.Select(cover => cover.Rates.Fit.Trend.Severity.Source));
        Assert.All(tariff.Covers, cover => Assert.Equal(-0.03, cover.Rates.Fit.Trend.Frequency.Rate));
        Close.To(tariff.Fit.Validation.Frequency.Actual, tariff.Fit.Validation.Frequency.Expected, 1e-6);
        Close.To(tariff.Fit.Validation.Premium.Actual, tariff.Fit.Validation.Premium.Expected, 1e-6);
    }

    [Fact]
    public async Task Rebalancing_and_validating_keep_the_trend()
    {
        var tariff = Fit(Data.Value, Spec + Tail + "trend: {frequency: auto, severity: auto, to: 2027-07-01}");
        var rebalance = new Adjustment { Rebalance = true, Reason = "test" };

        var rebalanced = await Adjustments.ApplyAsync(tariff, rebalance, () => new LocalStages(Data.Value), default);
        var roles = new Protos.Spec.V1.Spec { Policies = tariff.Spec.Policies, Claims = tariff.Spec.Claims };
        var nextYear = Validating.OnPortfolio(tariff, Book.Files(2026, 2026), roles, new ScoreOptions());

        Close.To(tariff.BasePremium, rebalanced.BasePremium, 1e-9);
        Close.To(nextYear.Premium.Actual, nextYear.Premium.Expected, Estimated);
    }

    // From the middles of 2024 and 2025 to the start of 2027 is 2.5 and 1.5 years. Each year has half a claim a policy,
    // of 1,000 on average.
    [Theory]
    [InlineData("trend: {severity: 21%, to: 2027-01-01}", (1610.51 + 1331) / 4)]
    [InlineData("trend: {frequency: 21%, to: 2027-01-01}", 2000 / ((2 / 1.61051) + (2 / 1.331)))]
    [InlineData("trend: {severity: {index: {2024: 100, 2025: 121}, then: 0}, to: 2027-01-01}", (1210 + 1000) / 4.0)]
    [InlineData("development: {2025: 1.5}", (1000 + 1500) / 4.0)]
    [InlineData("development: {claims: {2025: 2}}", 2000 / 3.0)]
    [InlineData("development: {cost: {2025: 3}, claims: {2025: 2}}", 2 / 3.0 * 1250)]
    [InlineData(
        "development: {triangle: {cells: [[2024, 1, 80], [2024, 2, 100], [2025, 1, 90]], tail: 1.1}}",
        (1100 + 1375) / 4.0
    )]
    public void Two_years_by_hand(string keys, double premium) =>
        Assert.Equal(premium, Fit(Files(TwoYears), ByHand + keys).Total(), 0.0051);

    [Theory]
    [InlineData("2024Q1", "2025Q3", 2024.125, 2025.625)]
    [InlineData("H1 2024", "H2 2025", 2024.25, 2025.75)]
    [InlineData("2024-01", "2025-12", 2024 + (0.5 / 12), 2026 - (0.5 / 12))]
    [InlineData("202401", "202512", 2024 + (0.5 / 12), 2026 - (0.5 / 12))]
    [InlineData("2023/24", "2024/25", 2024, 2025)]
    [InlineData("UW2024", "UW2025", 2024.5, 2025.5)]
    [InlineData("2024-01-01", "2025-01-01", 2024.5, 2025.5)]
    [InlineData("31.12.2024", "31.12.2025", 2024.5, 2025.5)]
    public void A_period_counts_from_its_middle(string first, string second, double firstMiddle, double secondMiddle)
    {
        var text = TwoYears
            .Replace(",2024,", $",{first},", StringComparison.Ordinal)
            .Replace(",2025,", $",{second},", StringComparison.Ordinal);
        var expected = 250 * (Math.Pow(1.1, 2027 - firstMiddle) + Math.Pow(1.1, 2027 - secondMiddle));

        Assert.Equal(expected, Fit(Files(text), ByHand + "trend: {severity: 10%, to: 2027-01-01}").Total(), 0.0051);
    }

    [Fact]
    public void A_dated_claim_is_trended_from_its_date()
    {
        var files = Files("id,from,to\n1,2025-01-01,2025-12-31\n", "id,day,amount\n1,2025-01-01,1000\n");
        const string Dated = """
            version: 2
            policies: {id: id, start: from, end: to}
            claims: {policy: id, date: day, amount: amount}
            trend: {severity: 10%, to: 2027-01-01}
            """;

        var book = Dataset.Of(files, SpecReader.Parse(Dated)).Book;

        Close.To(1210, book.Claims!.Total, 1e-12);
        Assert.Equal(1000, book.Totals.Amount);
    }

    [Fact]
    public void An_immature_year_is_developed()
    {
        var book = new MovingBook { Recorded = (0.8, 0.625), PoliciesAYear = 30_000 };
        var files = book.Files(2023, 2025);

        var developed = Fit(files, Spec + Tail + "development: {cost: {2025: 2}, claims: {2025: 1.25}}");

        Close.To(1, developed.ChargedOverTrue(book, 2027.5), Stated);
        Assert.DoesNotContain("trend-ignored", developed.Codes());
        Assert.Contains(Fit(files, Spec + Tail).Fit.Warnings, warning =>
            warning.Message.Contains("'development'", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("trend: {severity: 8%}", "'to'")]
    [InlineData("trend: {severity: 8, to: 2027-01-01}", "8%")]
    [InlineData("trend: {severity: 8%, to: 2027-01-01, from: 2025-01-01}", "Remove it")]
    [InlineData("trend: {severity: {index: {2024: 100, 2025: 110}}, to: 2027-01-01}", "'then'")]
    [InlineData("trend: {severity: {index: {2025: 100, 2027: 110}}, to: 2027-01-01}", "earlier entries")]
    [InlineData("trend: {severity: {index: {spring 1: 100, 2027: 110}}, to: 2027-01-01}", "'spring 1'")]
    [InlineData("development: {2024: 1.2}", "no factor for the data of 2025")]
    [InlineData("development: {2025: 120}", "1.2")]
    [InlineData("factors: {year: {control: 2030}}\n#", "factors.year.control")]
    public void What_cannot_be_used_is_refused_with_its_cause(string keys, string mention)
    {
        var spec = keys.StartsWith("factors", StringComparison.Ordinal)
            ? ByHand.With("frequency: {}", "frequency: {factors: [year]}")
            : ByHand;
        Refused(() => Fit(Files(TwoYears), spec + keys), mention);
    }

    [Fact]
    public void Periods_outside_the_calendar_cannot_be_trended()
    {
        var numbered = Files(TwoYears.Replace(",202", ",", StringComparison.Ordinal));
        Refused(() => Fit(numbered, ByHand + "trend: {severity: 8%, to: 2027-01-01}"), "'4'", "calendar");
    }

    [Fact]
    public void The_new_keys_are_written_as_they_are_read()
    {
        var spec = SpecReader.Parse(
            """
            version: 2
            policies: {period: year, claims: n, amount: a, premium: p, offset: o, where: {use: [private, "no"], age: {from: 18}}}
            factors: {year: {control: 2025}}
            trend: {frequency: auto, severity: {index: {2024: 100, 2025Q2: 104.5}, then: 3%}, to: 2027-07-01}
            development:
              claims: {2025: 1.1}
              triangle: {cells: [[2024, 1, 80], [2024, 2, 100]], average: simple, last: 3, selected: {1: 1.3}, tail: 1.02}
            indication: {handling: 0, profit: 5%, premium_trend: 1%, on_level: {2024: 1.1}}
            """
        );

        Assert.Equal(spec, SpecReader.Parse(SpecWriter.Write(spec)));
        Assert.Equal(2, spec.Policies.Where.Count);
    }
}
