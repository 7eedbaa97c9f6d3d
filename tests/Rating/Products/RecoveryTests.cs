using System.Globalization;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using static Ratebook.Rating.Tests.Products.Quotes;
using static Ratebook.Testing.LayeredBook;

namespace Ratebook.Rating.Tests.Products;

/// <summary>Quotes summed over a simulated book come to its true cost, for each cover, deductible and limit.</summary>
public sealed class RecoveryTests
{
    // Each cover has over 20,000 claims with a coefficient of variation of 1.4, which gives a standard error of about 1 %.
    // The layer above a deductible of 2,000 rests on an eighth of them.
    private const double ThreeStdErrors = 0.03;
    private const double ThreeStdErrorsOfAHighLayer = 0.075;

    private static readonly Lazy<LayeredBook> Book = new(() => new LayeredBook(100_000));
    private static readonly Lazy<Tariff> Fitted = new(() =>
        Fits.Fit(Fits.Files(Book.Value.PoliciesCsv, Book.Value.ClaimsCsv), Spec)
    );

    [Theory]
    [InlineData("5000")]
    [InlineData("20000")]
    [InlineData("none")]
    public void Liability_under_each_limit(string limit) =>
        AssertRecovered("liability", $"liability_limit={limit}", policy =>
            policy.LiabilityFrequency * MeanPaid(LiabilityScale, limit: Amount(limit))
        );

    [Theory]
    [InlineData(0, "none", ThreeStdErrors)]
    [InlineData(300, "none", ThreeStdErrors)]
    [InlineData(500, "none", ThreeStdErrors)]
    [InlineData(1000, "none", ThreeStdErrorsOfAHighLayer)]
    [InlineData(2000, "none", ThreeStdErrorsOfAHighLayer)]
    [InlineData(0, "2500", ThreeStdErrors)]
    [InlineData(500, "2500", ThreeStdErrors)]
    [InlineData(2000, "2500", ThreeStdErrorsOfAHighLayer)]
    public void Damage_recorded_net_under_each_deductible_and_limit(int deductible, string limit, double tolerance) =>
        AssertRecovered(
            "damage",
            $"damage_deductible={deductible}, damage_limit={limit}",
            policy => policy.DamageFrequency * MeanPaid(DamageScale, deductible, Amount(limit)),
            tolerance
        );

    [Theory]
    [InlineData(5000)]
    [InlineData(40_000)]
    public void Theft_on_each_sum_insured(int value) =>
        AssertRecovered("theft", $"value={value}", _ => TheftFrequency * MeanPaid(TheftScaleOfValue * value));

    [Fact]
    public void Who_chooses_a_deductible_does_not_distort_the_relativity_of_age()
    {
        var age = Fitted.Value.View("damage").Factors.Single(factor => factor.Name == "age");

        Close.To(1.5, age.Rates[0].Selected / age.Rates[1].Selected, ThreeStdErrors);
    }

    [Fact]
    public void Whole_losses_give_the_tariff_of_the_payments_that_they_come_to()
    {
        var small = new LayeredBook(3000);
        var whole = small
            .ClaimsCsv.Split('\n')
            .Select(line =>
                line.Split(',') is [var id, "damage", var paid]
                    ? FormattableString.Invariant(
                        $"{id},damage,{Amount(paid) + small.Policies[(int)Amount(id) - 1].Deductible:F2}"
                    )
                    : line
            );
        const string Risk = "birth=1980-01-01, zip=0100, damage=yes, damage_deductible=500, theft=no";

        var fromNet = Fits.Fit(Fits.Files(small.PoliciesCsv, small.ClaimsCsv), Spec);
        var fromWhole = Fits.Fit(
            Fits.Files(small.PoliciesCsv, string.Join('\n', whole)),
            Spec.Replace("net: true", "net: false", StringComparison.Ordinal)
        );

        Close.To(fromNet.QuoteFor(Risk).RiskPremium, fromWhole.QuoteFor(Risk).RiskPremium, 1e-6);
    }

    private static double Amount(string text) =>
        text == "none" ? double.PositiveInfinity : double.Parse(text, CultureInfo.InvariantCulture);

    private static void AssertRecovered(
        string cover,
        string choices,
        Func<LayeredPolicy, double> trueCost,
        double tolerance = ThreeStdErrors
    )
    {
        var product = new CheckedProduct(Fitted.Value);
        var quoted = 0.0;
        foreach (var (policy, count) in Book.Value.Policies.CountBy(policy => policy))
        {
            var risk =
                $"birth={policy.Birth}, zip={policy.Zip}, damage=yes, damage_deductible=0, theft=yes, value={policy.Value}";
            var part = product.QuoteFor(Risk($"{risk}, {choices}")).Covers.Single(part => part.Cover == cover);
            quoted += count * Amount(part.Amount);
        }

        Close.To(Book.Value.Policies.Sum(trueCost), quoted, tolerance);
    }
}
