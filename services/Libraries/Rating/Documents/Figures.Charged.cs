using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Rating.Exchange;

namespace Ratebook.Rating.Documents;

// The tables that set the premium really charged against the cost.
public static partial class Figures
{
    public static IEnumerable<Figure> Charged(ChargeCheck? check)
    {
        if (check is null)
        {
            return [];
        }

        var sentences = check.Basis.Split(". ").Select(sentence => new[] { sentence.TrimEnd('.') + "." });
        return
        [
            Facts(
                "Actual cost against the premium charged",
                ("Actual", Fixed(check.Total.Actual, 0)),
                ("Charged", Fixed(check.Total.Charged, 0)),
                ("Actual / charged (standard error)", WithError(check.Total.ActualOverCharged, check.StdError, 3))
            ),
            new Figure("How it is measured", [""], [.. sentences], TextColumns: 1),
            ChargeRows("Charged, by decile of premium", "Decile", check.ByDecile),
            ChargeRows("Charged, by claim history", "History", check.ByHistory),
            .. check.By.Select(table => ChargeRows($"Charged, by {table.Column}", "Level", table.Rows)),
        ];
    }

    /// <summary>What a tariff does with a driver's history, in words.</summary>
    internal static string BonusMalusInWords(Tariff tariff)
    {
        if (tariff.BonusMalus?.Scale is { } scale)
        {
            return $"a scale of {scale.Levels} levels";
        }

        if (Quotation.BonusMalusMessages.Read(tariff) is null || !tariff.HasBaseFrequency)
        {
            return "none: a history moves no price";
        }

        return tariff.BonusMalus is null ? "Bayesian, without bounds" : Specs.SpecWriter.Flow(tariff.BonusMalus);
    }

    private static Figure ChargeRows(string title, string heading, IEnumerable<ChargeRow> rows) =>
        Table(
            title,
            rows,
            textColumns: 1,
            (heading, row => row.Level),
            ("Exposure", row => Fixed(row.Exposure, 0)),
            ("Actual", row => Fixed(row.Actual, 0)),
            ("Charged", row => Fixed(row.Charged, 0)),
            ("Actual / charged", row => Fixed(row.ActualOverCharged, 3)),
            ("Extreme claims", row => Fixed(row.ExtremeClaims.If(row.HasExtremeClaims), 1)),
            ("Expected", row => Fixed(row.ExpectedExtremeClaims.If(row.HasExpectedExtremeClaims), 1))
        );
}
