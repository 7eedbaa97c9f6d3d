using System.Globalization;
using System.Text;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Products;

/// <summary>Deductibles and limits, on simulated books in which the worse drivers choose the higher deductibles.</summary>
public sealed class OptionTests
{
    private const string Spec = """
        version: 2
        policies: {id: id, period: year, exposure: exposure}
        claims: {policy: id, period: year, amount: amount}
        frequency: {family: negbin}
        severity: {}
        deductible: {options: [0, 100, 500, 1500], net: true}
        limit: [1000, 4000, none]

        """;

    private static readonly string[] Deductibles = ["0", "100", "500", "1500"];
    private static readonly string[] Limits = ["none", "4000", "1000"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Less_cover_never_costs_more_whatever_the_record(int seed)
    {
        var tail = seed % 2 == 0 ? "tail: {threshold: 2000, limit: 100000}" : "";
        var product = new CheckedProduct(Fits.Fit(Simulate(seed, drivers: 400, worseChooseHigher: true), Spec + tail));
        foreach (
            var record in (string[])["", "history_years=30, history_claims=0", "history_years=8, history_claims=9"]
        )
        {
            decimal? Total(string deductible, string limit) =>
                Money(product.QuoteFor(Risk($"deductible={deductible}, limit={limit}, {record}")).Total);

            Assert.All(Limits, limit => AssertFalling(Deductibles.Select(deductible => Total(deductible, limit))));
            Assert.All(Deductibles, deductible => AssertFalling(Limits.Select(limit => Total(deductible, limit))));
        }
    }

    [Fact]
    public void A_record_under_a_high_deductible_earns_no_discount_for_the_claims_that_it_hides()
    {
        var tariff = Fits.Fit(Simulate(seed: 1, drivers: 12_000, worseChooseHigher: false), Spec);
        var byHistory = tariff.Fit.Charged.ByHistory;

        // The standard error of each figure is about 2 %.
        Close.To(1, tariff.Fit.Charged.Total.ActualOverCharged, 0.05);
        Close.To(1, byHistory.Single(row => row.Level == "0 claims").ActualOverCharged, 0.08);
    }

    [Fact]
    public void A_deductible_that_takes_more_off_small_sums_insured_is_warned_of()
    {
        var book = new LayeredBook(3000);
        var spec = LayeredBook.Spec + "    deductible: [0, 1000]\n";

        var tariff = Fits.Fit(Fits.Files(book.PoliciesCsv, book.ClaimsCsv), spec);

        var warning = Assert.Single(tariff.Fit.Warnings, warning => warning.Code == "deductible-by-size");
        Assert.StartsWith("Cover 'theft': A deductible of 1,000", warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(", net: true}", "}", "'deductible.net: true'")]
    [InlineData("net: true}", "net: true, column: excess}", "no column 'excess'")]
    [InlineData("1500]", "1500, 900000]", "900,000 cannot be priced")]
    [InlineData(
        "severity: {}",
        "severity: {}\nfactors: {deductible: {}}\ncredibility: {classes: [deductible]}",
        "Remove it"
    )]
    public void A_deductible_that_cannot_be_priced_is_refused(string before, string after, string message) =>
        Fits.Refused(
            () => Fits.Fit(Simulate(1, 300, true), Spec.Replace(before, after, StringComparison.Ordinal)),
            message
        );

    private static void AssertFalling(IEnumerable<decimal?> totals)
    {
        List<decimal?> all = [.. totals];
        Assert.Equal(all.OrderDescending(), all);
        Assert.True(all[^1] > 0);
    }

    private static PortfolioFiles Simulate(int seed, int drivers, bool worseChooseHigher)
    {
        var random = new Random(seed);
        double Exponential() => -Math.Log(1 - random.NextDouble());

        var policies = new StringBuilder("id,year,exposure,deductible\n");
        var claims = new StringBuilder("id,year,amount\n");
        for (var id = 0; id < drivers; id++)
        {
            var frequency = 0.6 * Exponential();
            var isHigh = worseChooseHigher ? frequency > 0.6 : random.Next(2) == 0;
            var deductible = isHigh ? 500 : 0;
            for (var year = 2021; year <= 2024; year++)
            {
                policies.AppendLine(CultureInfo.InvariantCulture, $"{id},{year},1,{deductible}");
                for (var time = Exponential(); time < frequency; time += Exponential())
                {
                    var paid = (2000 * (Math.Exp(Exponential() / 4) - 1)) - deductible;
                    claims.Append(paid >= 0.01 ? FormattableString.Invariant($"{id},{year},{paid:F2}\n") : "");
                }
            }
        }

        return Fits.Files(policies.ToString(), claims.ToString());
    }
}
