using System.Globalization;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Pricing;
using static Ratebook.Rating.Tests.Fits;

namespace Ratebook.Rating.Tests.Charging;

/// <summary>The bonus-malus factor (s + k)/(s + Λ), worked by hand with s = 2. Drivers claim 0.3 a year before 25, then 0.1.</summary>
public sealed class HistoryTests
{
    [Theory]
    [InlineData(25, 7, 7 * 0.3)]
    [InlineData(27, 3, 0.1 + 0.1 + 0.3)]
    [InlineData(26, 1.5, 0.1 + (0.5 * 0.3))]
    [InlineData(40, 5, 5 * 0.1)]
    public void Each_past_year_counts_at_the_age_that_the_driver_had(int age, double years, double expected)
    {
        var quote = Quote(Typed(), age, new History { Years = years, Claims = 2 });

        Assert.Equal(expected, quote.HistoryExpected, 1e-12);
        Assert.Equal((2 + 2) / (2 + expected), quote.BonusMalusFactor, 1e-12);
        Assert.Empty(quote.Warnings);
    }

    [Fact]
    public void Ages_that_are_levels_of_their_own_advance_too()
    {
        var tariff = Typed();
        tariff.Fields[0] = new RatingField
        {
            Name = "age",
            Kind = FieldKind.Categorical,
            Advances = true,
            Levels = { "<25", ">=25" },
            Groups = { Group("<25", "23", "24"), Group(">=25", "25", "26") },
        };

        // The tariff has no rate for 22, so that year counts as 23 does.
        Assert.Equal(0.1 + (3 * 0.3), Quote(tariff, 26, new History { Years = 4 }).HistoryExpected, 1e-12);
    }

    [Fact]
    public void The_class_factor_is_within_the_expected_claims_unless_they_are_stated()
    {
        var tariff = new Tariff(Typed())
        {
            Classes = new()
            {
                Fields = { "age" },
                Collective = 1,
                Cap = 1.5,
            },
        };

        var derived = Quote(tariff, 40, new History { Years = 5, Claims = 1 }, classFactor: 4);
        var stated = Quote(
            tariff,
            40,
            new History
            {
                Years = 5,
                Claims = 1,
                Expected = 0.4,
            },
            classFactor: 4
        );

        Assert.Equal(1.5, derived.ClassFactor);
        Assert.Equal(3 / (2 + (0.5 * 1.5)), derived.BonusMalusFactor, 1e-12);
        Assert.Equal(3 / 2.4, stated.BonusMalusFactor, 1e-12);
        Assert.Equal(0.4 + (0.1 * 1.5), stated.RenewalHistoryExpected, 1e-12);
    }

    [Fact]
    public void Linex_takes_the_expected_claims_as_years_at_the_present_frequency()
    {
        var tariff = Typed();
        tariff.BonusMalus.Loss = "linex";
        tariff.BonusMalus.Asymmetry = 5;

        // The prior's rate is 2/0.1, and Λ = 2.1 is 21 years at 0.1.
        var factor = 3 * Math.Log(41.0 / 36) / (2 * Math.Log(20.0 / 15));
        Assert.Equal(factor, Quote(tariff, 25, new History { Years = 7, Claims = 1 }).BonusMalusFactor, 1e-12);
    }

    [Fact]
    public void Next_year_the_driver_is_a_year_older()
    {
        var quote = Quote(Typed(), 24, new History { Years = 1 });

        // At 25 the premium is 100, and two years at 0.3 lie behind.
        Assert.Equal(["76.92", "115.38", "153.85"], quote.NextYearTotals);
    }

    [Fact]
    public void A_file_takes_the_stated_claims_row_by_row_and_marks_a_history_that_is_too_long()
    {
        var risks = Csv("age,history_years,history_claims,history_expected\n40,5,1,0.4\n40,5,1,\n20,10,0,\n40,5,1,0\n");
        var file = new RiskFile(new RateCard(Typed()), risks);
        var prices = file.Price();
        using var output = new MemoryStream();
        PricedFile.WriteCsv(file, prices, output);
        output.Position = 0;
        var warnings = Tables.TableReader.Read(output, "priced.csv").Column("warnings");

        Assert.Equal([3 / 2.4, 3 / 2.5], prices[..2].Select(price => price.BonusMalusFactor), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
        Assert.Contains("expected", prices[3].Refusal, StringComparison.Ordinal);
        Assert.Equal(["", "", "history-too-long", ""], Enumerable.Range(0, 4).Select(warnings.Text));
        Assert.Contains("(first: 4)", file.Warnings().Single().Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_quote_warns_of_a_history_that_is_too_long_and_a_file_of_none()
    {
        Assert.Equal("history-too-long", Quote(Typed(), 20, new History { Years = 10 }).Warnings.Single().Code);
        Assert.Equal("no-history", new RiskFile(new RateCard(Typed()), Csv("age\n40\n")).Warnings().Single().Code);
    }

    [Fact]
    public void Experience_and_the_off_balance_multiply_an_extreme_premium_that_follows_the_risk()
    {
        var tariff = new Tariff(Typed())
        {
            OffBalance = 0.8,
            Extreme = new()
            {
                Proportional = true,
                Premium = 50,
                Frequency = 0.005,
            },
        };

        // Λ counts extreme claims too: 2 × (0.3 + 0.015) = 0.63, so the factor is 3/2.63.
        var quote = Quote(tariff, 22, new History { Years = 2, Claims = 1 });

        (string, string)[] lines =
        [
            ("base", "100.00"),
            ("relativity", "200.00"),
            ("extreme", "150.00"),
            ("bonus-malus", "63.31"),
            ("off-balance", "128.32"),
        ];
        Assert.Equal(lines, quote.Lines.Select(line => (line.Kind, line.Amount)));
        Assert.Equal("641.63", quote.Total);
    }

    [Fact]
    public void A_prediction_ignores_the_bounds_of_the_rule()
    {
        var tariff = Typed();
        tariff.ClearBasePremium();
        tariff.BonusMalus.Cap = 1;
        var risks = new RiskTable(
            new CheckedProduct(tariff),
            Csv("age,exposure,history_years,history_claims\n40,0.5,5,3\n")
        );

        var claims = risks.Forecast().Single().Claims;

        Assert.Equal(0.05, claims.ByFactors, 1e-12);
        Assert.Equal(0.05 * 5 / 2.5, claims.Expected, 1e-12);
    }

    private static Protos.Spec.V1.LevelGroup Group(string name, params string[] levels) =>
        new() { Name = name, Levels = { levels } };

    private static Quote Quote(Tariff tariff, int age, History history, double classFactor = 1)
    {
        var risk = new Dictionary<string, string> { ["age"] = age.ToString(CultureInfo.InvariantCulture) };
        return Price(tariff, risk, input => input.History = history, classFactor);
    }

    private static Tariff Typed()
    {
        var age = new RatingField
        {
            Name = "age",
            Kind = FieldKind.Banded,
            Bands = { 25 },
            Levels = { "<25", ">=25" },
            Minimum = 18,
            Maximum = 90,
            Advances = true,
        };
        Rate[] rates =
        [
            new()
            {
                Levels = { "<25" },
                Frequency = 3,
                Selected = 3,
            },
            new()
            {
                Levels = { ">=25" },
                Frequency = 1,
                Selected = 1,
            },
        ];
        return new Tariff
        {
            FormatVersion = 2,
            Name = "typed",
            BaseFrequency = 0.1,
            BasePremium = 100,
            NegbinDispersion = 0.5,
            BonusMalus = new() { Basis = "own-years" },
            Fields = { age },
            Factors =
            {
                new RateFactor
                {
                    Name = "age",
                    Fields = { "age" },
                    Rates = { rates },
                },
            },
        };
    }
}
