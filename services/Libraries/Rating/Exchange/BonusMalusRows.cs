using MathNet.Numerics;
using Ratebook.Rating.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>A tariff's bonus-malus rule as rows, and a table of the factors that it gives the base risk.</summary>
internal static class BonusMalusRows
{
    public const int MaxYears = 5;
    public const int MaxClaims = 3;

    public static IEnumerable<RateRow> Of(RateCard card) => [.. Rule(card), .. FactorTable(card)];

    /// <summary>The base risk's factor after a claim history, or null if the tariff has no bonus-malus.</summary>
    public static double? BaseRiskFactor(RateCard card, double years, double claims)
    {
        var tariff = card.Tariff;
        var zeroShare = tariff.HasZeroLogit ? SpecialFunctions.Logistic(tariff.ZeroLogit) : 0;
        var baseRate = new AnnualRate(tariff.BaseFrequency, double.NaN, zeroShare, 1);
        return card.Prior(baseRate) is { } prior ? DriverFactor.Of(tariff, prior, years, claims) : null;
    }

    private static IEnumerable<RateRow> Rule(RateCard card)
    {
        static RateRow Row(string name, object? value, string note = "") =>
            new(RateSection.BonusMalus, name, value, note);

        var tariff = card.Tariff;
        var rule = tariff.BonusMalus ?? new();
        var negbin = tariff.NegbinDispersion;
        var negbin1 = tariff.Negbin1Dispersion;
        RateRow[] rows =
        [
            Row("predictor", rule.Predictor),
            Row("loss", rule.Loss),
            Row("asymmetry", rule.Asymmetry.If(rule.Asymmetry != 0), "Of LINEX loss"),
            Row("shape", rule.Shape.If(rule.HasShape), "Of the gamma prior"),
            Row("floor", rule.Floor.If(rule.HasFloor), "The lowest factor"),
            Row("cap", rule.Cap.If(rule.HasCap), "The highest factor"),
            Row(
                "count share",
                rule.CountShare.If(rule.HasCountShare),
                "The share of cost that moves with the claim count"
            ),
            Row("dependence", rule.Dependence, "How the count share was estimated"),
            Row("basis", rule.Basis, "What a record is measured against"),
            Row("years", rule.Years.If(rule.HasYears), "Of the histories that gave the off-balance"),
            Row(
                "off-balance",
                tariff.OffBalance.If(tariff.HasOffBalance && card.Checked.UsesHistory),
                "Premiums are divided by it. It holds only for this rule"
            ),
            Row(
                "within-class share",
                tariff.WithinClassShare.If(tariff.HasWithinClassShare),
                "Of the variance between drivers"
            ),
            Row("negbin dispersion", negbin.If(negbin > 0), "α, where the variance is μ + αμ²"),
            Row("negbin1 dispersion", negbin1.If(negbin1 > 0), "α, where the variance is μ(1 + α)"),
        ];
        return rows.Where(row => row.HasValue);
    }

    private static IEnumerable<RateRow> FactorTable(RateCard card)
    {
        if (!card.UsesHistory())
        {
            yield break;
        }

        for (var years = 1; years <= MaxYears; years++)
        {
            for (var claims = 0; claims <= MaxClaims; claims++)
            {
                var isFirstRow = years == 1 && claims == 0;
                var note = isFirstRow ? "The base risk's factor after so many years and claims" : "";
                var factor = BaseRiskFactor(card, years, claims);
                yield return new(RateSection.BonusMalusTable, "years", factor, note)
                {
                    Level = $"{years}",
                    Claims = claims,
                };
            }
        }
    }
}
