using System.Globalization;
using System.Text;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Pricing;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Products;

/// <summary>A scale of four levels, one down and two up, on simulated drivers who have been on it for 30 years.</summary>
public sealed class ScaleTests
{
    private const int Drivers = 60_000;
    private const int TopLevel = 3;
    private const double Severity = 1000;
    private const string Own = "relativities: [0.5, 0.8, 1, 2]";

    // The data has 18,000 claims, so the standard error of the whole is 1 %, and that of the dispersion 4 %.
    private const double Tolerance = 0.03;

    private static readonly Lazy<List<Driver>> Book = new(Simulate);

    [Fact]
    public void Norbergs_relativities_charge_each_level_its_true_cost()
    {
        var tariff = Fit("", withLevels: false);

        var charged = Charged(tariff);

        Close.To(1, tariff.Fit.OffBalance.Ratio, 1e-9);
        foreach (var level in Book.Value.Zip(charged).GroupBy(pair => pair.First.Level))
        {
            Close.To(level.Sum(pair => pair.First.Frequency * Severity), level.Sum(pair => pair.Second), Tolerance);
        }
    }

    [Theory]
    [InlineData(true, "the levels in the data")]
    [InlineData(false, "the levels that the model expects in the long run")]
    public void The_insurers_own_relativities_collect_the_true_cost_once_rebalanced(bool withLevels, string basis)
    {
        double[] relativities = [0.5, 0.8, 1, 2];
        var meanRelativity =
            Book.Value.Sum(driver => driver.TariffFrequency * relativities[driver.Level])
            / Book.Value.Sum(driver => driver.TariffFrequency);

        var tariff = Fit(Own, withLevels);

        Assert.Equal(basis, tariff.Fit.OffBalance.Basis);
        Close.To(meanRelativity, tariff.OffBalance, Tolerance);
        Close.To(Book.Value.Sum(driver => driver.Frequency * Severity), Charged(tariff).Sum(), Tolerance);
    }

    [Fact]
    public void Without_rebalancing_the_off_balance_is_a_warning()
    {
        var tariff = Fit(Own, withLevels: true, "rebalance: false");

        Assert.False(tariff.HasOffBalance);
        Assert.Contains(tariff.Fit.Warnings, warning => warning.Code == "off-balance");
    }

    [Theory]
    [InlineData("", 2, new[] { 1, 3, 3 })]
    [InlineData("0", 0, new[] { 0, 2, 3 })]
    [InlineData("3", 3, new[] { 2, 3, 3 })]
    public void A_quote_shows_next_years_level_and_total(string given, int level, int[] next)
    {
        var tariff = Read(
            "section,name,level,value\npremium,base,,100\nscale,penalty,,2\nbonus-malus,off-balance,,0.8\n"
                + "scale level,,0,0.5\nscale level,,1,0.8\nscale level,,2,1\nscale level,,3,2\n"
        );
        string[] totals = ["62.50", "100.00", "125.00", "250.00"];

        var quote = tariff.QuoteFor($"bonus_malus_level={given}");

        Assert.Equal((totals[level], level), (quote.Total, quote.Scale.Level));
        Assert.Equal(next, quote.Scale.NextLevels);
        Assert.Equal(next.Select(each => totals[each]), quote.NextYearTotals);
        Fits.Refused(() => tariff.QuoteFor("history_years=5, history_claims=2"), "Give 'bonus_malus_level'");
    }

    [Fact]
    public void Checking_a_rule_leaves_its_scale_as_long_as_it_was()
    {
        var rule = new BonusMalusRule
        {
            Scale = new() { Penalty = 1, Relativities = { 0.5, 1 } },
        };

        TariffRules.Check(rule);

        Assert.Equal([0.5, 1], rule.Scale.Relativities);
    }

    private static Tariff Fit(string relativities, bool withLevels, string more = "")
    {
        var spec = $$$"""
            version: 2
            policies: {id: id, exposure: exposure, claims: claims, amount: amount}
            factors: {area: {}}
            frequency: {family: negbin, factors: [area]}
            severity: {family: lognormal}
            bonus_malus: {scale: {levels: 4, penalty: 2, {{{relativities}}} }}
            {{{more}}}
            """;
        return Fits.Fit(Fits.Files(Csv(withLevels ? "bonus_malus_level" : "unused")), spec);
    }

    private static List<double> Charged(Tariff tariff) =>
        tariff
            .Priced(Csv("bonus_malus_level"))
            .Texts("total_premium")
            .ConvertAll(total => (double)Money(total).GetValueOrDefault());

    private static string Csv(string levelColumn)
    {
        var text = new StringBuilder($"id,exposure,area,{levelColumn},claims,amount\n");
        foreach (var (id, driver) in Book.Value.Index())
        {
            var amount = driver.Claims * (Severity + (id % 2 == 0 ? 100 : -100));
            text.AppendLine(
                CultureInfo.InvariantCulture,
                $"{id},1,{driver.Area},{driver.Level},{driver.Claims},{amount}"
            );
        }

        return text.ToString();
    }

    private static List<Driver> Simulate()
    {
        var random = new Random(5);
        double Exponential() => -Math.Log(1 - random.NextDouble());

        int Claims(double frequency)
        {
            var count = 0;
            for (var time = Exponential(); time < frequency; time += Exponential())
            {
                count++;
            }

            return count;
        }

        List<Driver> drivers = [];
        for (var id = 0; id < Drivers; id++)
        {
            var isInTown = random.Next(2) == 0;
            var tariffFrequency = isInTown ? 0.45 : 0.15;
            var frequency = tariffFrequency * Exponential();
            var level = 2;
            for (var year = 0; year < 30; year++)
            {
                var claims = Claims(frequency);
                level = claims == 0 ? Math.Max(0, level - 1) : Math.Min(TopLevel, level + (2 * claims));
            }

            drivers.Add(
                new Driver(isInTown ? "town" : "country", tariffFrequency, frequency, level, Claims(frequency))
            );
        }

        return drivers;
    }

    private sealed record Driver(string Area, double TariffFrequency, double Frequency, int Level, int Claims);
}
