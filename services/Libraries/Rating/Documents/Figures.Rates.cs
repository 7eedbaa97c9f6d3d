using System.Globalization;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Exchange;

namespace Ratebook.Rating.Documents;

// The tables of a tariff: its rates, its adjustments and the checks before it is published.
public static partial class Figures
{
    private const int MaxRatesListed = 2500;
    private const int RatesOfALongTable = 50;

    public static IEnumerable<Figure> Rates(Tariff tariff) =>
        [.. ByCover(tariff, CoverRates), .. PolicyTerms(tariff), Adjustments(tariff)];

    public static Figure Checks(IEnumerable<Check> checks) =>
        Table(
            "Checks before publishing",
            checks,
            textColumns: 3,
            ("Check", check => check.Code),
            ("Result", check => check.Passed ? "passed" : "FAILED"),
            ("Finding", check => check.Message)
        );

    internal static IEnumerable<Figure> CoverRates(Tariff rates) =>
        [BasePremium(rates), Relativities(rates), Scale(rates)];

    private static Figure BasePremium(Tariff tariff)
    {
        var currency = tariff.Currency.Length > 0 ? $" ({tariff.Currency})" : "";
        var wasAdjusted = tariff.HasFittedBasePremium && tariff.FittedBasePremium != tariff.BasePremium;
        var balance = tariff.Fit?.ModerateBalance.If(tariff.Fit.HasModerateBalance);
        var extremeName = tariff.Extreme is { Proportional: true }
            ? "Extreme premium of the base risk"
            : "Extreme premium";
        return Facts(
            $"Premium for a year{currency}",
            ("Base frequency", tariff.HasBaseFrequency ? Significant(tariff.BaseFrequency) : ""),
            ("Base severity", Fixed(tariff.BaseSeverity.If(tariff.HasBaseSeverity), 2)),
            ("Base premium, fitted", Fixed(tariff.FittedBasePremium.If(wasAdjusted), 2)),
            ("Base premium", Fixed(tariff.BasePremium.If(tariff.HasBasePremium), 2)),
            (extremeName, Fixed(tariff.Extreme?.Premium, 2)),
            ("Extreme claims for each moderate one", tariff.Fit?.Extreme is { } model ? Significant(model.Ratio) : ""),
            ("Moderate balance", Fixed(balance, 4)),
            ("Off-balance of bonus-malus", Fixed(tariff.Fit?.OffBalance?.Ratio, 4)),
            ("Premiums are divided by", Fixed(tariff.OffBalance.If(tariff.HasOffBalance), 4)),
            (
                "Share of drivers' variance within a class",
                Fixed(tariff.WithinClassShare.If(tariff.HasWithinClassShare), 4)
            ),
            ("Logit of ω for the base risk", Fixed(tariff.ZeroLogit.If(tariff.HasZeroLogit), 4)),
            ("Risk classes", Fixed(tariff.Classes?.Classes.Count, 0))
        );
    }

    private static Figure Relativities(Tariff tariff) =>
        Table(
            "Rate table",
            LabelledRates(tariff),
            textColumns: 2,
            ("Factor", row => row.Factor),
            ("Level", row => row.Level),
            ("Exposure", row => Fixed(row.Rate.Exposure.If(row.Rate.Exposure > 0), 0)),
            ("Frequency", row => Fixed(row.Rate.Frequency.If(row.Rate.HasFrequency), 4)),
            ("In the folds", row => Span(row.Rate.FrequencyInFolds)),
            ("Severity", row => Fixed(row.Rate.Severity.If(row.Rate.HasSeverity), 4)),
            ("In the folds", row => Span(row.Rate.SeverityInFolds)),
            ("Extreme", row => Fixed(row.Rate.Extreme.If(row.Rate.HasExtreme), 4)),
            ("Zero logit", row => Fixed(row.Rate.Zero.If(row.Rate.Zero != 0), 4)),
            ("Fitted", row => Fixed(row.Rate.Fitted.If(WasAdjusted(row.Rate)), 4)),
            ("Relativity", row => Fixed(row.Rate.Selected.If(row.Rate.Selected > 0), 4))
        );

    private static bool WasAdjusted(Rate rate) => rate.HasFitted && rate.Fitted != rate.Selected;

    /// <summary>Every rate with its levels in words. Only a factor's first rate bears the factor's name.</summary>
    private static IEnumerable<(string Factor, string Level, Rate Rate)> LabelledRates(Tariff tariff)
    {
        var fields = tariff.Fields.ToDictionary(field => field.Name);
        foreach (var factor in tariff.Factors)
        {
            var listed = ListedRates(factor, hasFallback: fields[factor.Fields[0]].Fallback is not null);
            foreach (var (index, rate) in listed.Index())
            {
                var levels = factor.Fields.Zip(rate.Levels, (name, level) => LevelInWords(fields[name], level));
                yield return (index == 0 ? tariff.LineNameOf(factor) : "", string.Join(" : ", levels), rate);
            }

            if (factor.Rates.Count - listed.Count is > 0 and var hidden)
            {
                yield return ("", $"and {Fixed(hidden, 0)} more in an export", new Rate());
            }
        }
    }

    // Nobody reads thousands of postcodes, so those with the most exposure stand for them.
    private static List<Rate> ListedRates(RateFactor factor, bool hasFallback)
    {
        var isLong = factor.Rates.Count > (hasFallback ? RatesOfALongTable : MaxRatesListed);
        return isLong
            ? [.. factor.Rates.OrderByDescending(rate => rate.Exposure).Take(RatesOfALongTable)]
            : [.. factor.Rates];
    }

    private static string LevelInWords(RatingField field, string level)
    {
        if (field.Kind != FieldKind.Numeric)
        {
            return level;
        }

        var quantity = field.Log ? $"ln {field.Name}" : field.Name;
        return $"each unit of {quantity} from {field.Reference.ToString(CultureInfo.InvariantCulture)}";
    }

    internal static Figure Adjustments(Tariff tariff) =>
        Table(
            "Adjustments",
            tariff.Adjustments,
            textColumns: 2,
            ("Change", adjustment => adjustment.Summary),
            ("Reason", adjustment => adjustment.Reason)
        );
}
