using Ratebook.Rating.Documents;
using Ratebook.Rating.Review;
using Ratebook.Rating.Specs;
using static Ratebook.Rating.Tests.Fits;
using static Ratebook.Rating.Tests.Review.Books;

namespace Ratebook.Rating.Tests.Review;

public sealed class IndicationTests
{
    [Fact]
    public void Appendix_a_of_werner_and_modlin_asks_for_6_2_percent_less()
    {
        var periods = Csv(
            """
            period,premium,on_level,premium_trend,losses,development,loss_trend
            1,1122372,1.2161,1.1342,856495,1,0.9912
            2,1154508,1.2176,1.1116,867184,0.9799,0.9962
            3,1280545,1.1311,1.0879,835120,1.0003,1.0012
            4,1369976,1.0892,1.0663,821509,1.0282,1.0062
            5,1397750,1.0991,1.0452,797866,1.0966,1.0113
            """
        );
        var assumptions = SpecReader.Indication(
            "{handling: 14.3%, fixed_expense: 11.3%, variable_expense: 17%, profit: 5%}",
            "test"
        );

        var indication = Indicating.OfPeriods(Indicating.ReadPeriods(periods), assumptions);

        Assert.Equal(0.6186, indication.LossRatio, 0.00005);
        Assert.Equal(-0.0620, indication.Change, 0.00005);
    }

    [Fact]
    public void A_column_of_premiums_is_followed_line_by_line()
    {
        var files = Files("year,claims,amount,paid\n2024,1,500,1000\n2025,1,400,1100\n");
        const string Yaml = """
            version: 2
            policies: {period: year, claims: claims, amount: amount, premium: paid}
            frequency: {}
            severity: {}
            trend: {severity: 21%, to: 2027-01-01}
            development: {2025: 1.5}
            loadings: {fixed_expense: 110, commission: 20%}
            indication: {handling: 10%, on_level: {2024: 1.1}}
            """;
        var losses = 1.1 * ((500 * 1.61051) + (400 * 1.5 * 1.331));

        var tariff = Fit(files, Yaml);
        var indication = tariff.Fit.Indication;

        Assert.Equal([500, 400], indication.Periods.Select(period => period.Losses));
        Close.To(1.5, indication.Periods[1].Development, 1e-12);
        Close.To(1.331, indication.Periods[1].LossTrend, 1e-12);
        Close.To((((losses + 220) / 2200) / 0.8) - 1, indication.Change, 1e-12);
        Assert.Equal(indication.Change, Indicating.OfPortfolio(files, SpecReader.Parse(Yaml), inForce: null).Change);
        Assert.Contains("(10) Loss ratio", ModelReport.Html(tariff), StringComparison.Ordinal);
    }

    [Fact]
    public void Rerating_asks_for_the_change_that_would_charge_the_true_cost()
    {
        const string Loadings = "loadings: {safety: 5%, fixed_expense: 30, commission: 15%, tax: 20%}\n";
        var book = new MovingBook { Inflation = 0.08 };
        var files = book.Files();
        var stale = Fit(files, Spec + Loadings);
        var trended = Spec + Loadings + "trend: {severity: 8%, to: 2027-07-01}";

        var ownData = Indicating.OfPortfolio(files, spec: null, stale);
        var needed = Indicating.OfPortfolio(files, SpecReader.Parse(trended), stale);

        // A fifth of the book is young, and a third is in each area.
        string[] areas = ["city", "town", "country"];
        var cost = areas.Average(area =>
            (0.2 * book.TrueCost("young", area, 2027.5)) + (0.8 * book.TrueCost("adult", area, 2027.5))
        );
        var charged = needed.Total.Premium / 100_000;
        Assert.Equal(0, ownData.Change, 1e-9);
        Close.To(((cost * 1.05) + 30) / 0.85, charged * (1 + needed.Change), 0.025);
    }

    [Fact]
    public void An_indication_without_premiums_says_where_to_get_them() =>
        Refused(
            () =>
                Indicating.OfPortfolio(
                    new MovingBook { PoliciesAYear = 50 }.Files(),
                    SpecReader.Parse(Spec),
                    inForce: null
                ),
            "policies.premium"
        );
}
