using Ratebook.Pricing;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Writes a file of risks with its premiums, rounded as money.</summary>
internal static class PricedCsv
{
    private const int FactorDecimals = 6;
    private const string Moderate = "moderate_premium";
    private const string Total = "total_premium";

    private delegate void CellWriter(CsvWriter csv, in PricedRow price);

    public static void Write(RiskTable risks, PricedRow[] prices, Stream output)
    {
        ResultColumn[] all = [.. PremiumColumns(risks), .. OutcomeColumns(risks)];
        var added = Array.FindAll(all, column => column.Applies);

        // A file that was priced before gets its prices replaced, not a second set.
        var wasPriced = risks.Table.Find(Total) is not null && risks.Table.Find(Moderate) is not null;
        var file = new ResultCsv(risks, Names(added), Replaced: wasPriced ? Names(all) : []);
        file.Write(output, row => prices[row].Refusal, WriteRow);

        void WriteRow(CsvWriter csv, int row)
        {
            var isDeclined = prices[row].Outcome == Outcome.Decline;
            foreach (var column in added)
            {
                if (isDeclined && !column.IsOutcome)
                {
                    csv.Empty();
                }
                else
                {
                    column.Write(csv, prices[row]);
                }
            }
        }
    }

    private static string[] Names(ResultColumn[] columns) => Array.ConvertAll(columns, column => column.Name);

    private static IEnumerable<ResultColumn> PremiumColumns(RiskTable risks)
    {
        // As on a quote, a part is the difference of rounded totals, so the columns add up.
        var currency = risks.Product.Plan.Currency;
        var first = risks.Covers[0].Plan;
        yield return new(Moderate, (csv, in price) => csv.Number(currency.Round(price.Moderate)));
        yield return new("extreme_premium", (csv, in price) =>
            csv.Number(currency.Round(price.Pure) - currency.Round(price.Moderate))
        );
        yield return new("pure_premium", (csv, in price) => csv.Number(currency.Round(price.Pure)));
        foreach (var (place, cover) in risks.Product.Message.Covers.Index())
        {
            yield return new($"{cover.Name}_pure_premium", (csv, in price) =>
                WriteCover(csv, currency, price.Details!, place)
            );
        }

        yield return new(
            "class_factor",
            (csv, in price) => WriteFactor(csv, price.ClassFactor),
            first.Classes is not null
        );
        yield return new(
            "bonus_malus_factor",
            (csv, in price) => WriteFactor(csv, price.BonusMalusFactor),
            risks.HasHistory || first.Scale is not null
        );
        yield return new(
            "next_level_without_claims",
            (csv, in price) => WriteNextLevel(csv, first.Scale!, price),
            first.Scale is not null
        );
        yield return new(
            "renewal_adjustment",
            (csv, in price) => csv.Number(currency.Round(price.Total) - currency.Round(price.Details!.Unbounded)),
            risks.PolicyTerms.HasPrevious
        );
        yield return new(Total, (csv, in price) => csv.Number(currency.Round(price.Total)));
    }

    private static IEnumerable<ResultColumn> OutcomeColumns(RiskTable risks)
    {
        var hasRules = !risks.Product.Plan.Rules.IsEmpty;
        yield return new("rules_applied", (csv, in price) => csv.Text(string.Join("; ", price.FactorRules)), hasRules);
        yield return new("outcome", (csv, in price) => csv.Text(price.Outcome.Word()), hasRules, IsOutcome: true);
        yield return new("outcome_reason", (csv, in price) => csv.Text(price.Reasons), hasRules, IsOutcome: true);
    }

    private static void WriteFactor(CsvWriter csv, double factor) => csv.Number(Math.Round(factor, FactorDecimals));

    private static void WriteCover(CsvWriter csv, Currency currency, RowDetails details, int place)
    {
        var premiums = details.PurePremiums;
        if (premiums[place] == 0)
        {
            csv.Empty();
            return;
        }

        var before = premiums.Take(place).Sum();
        csv.Number(currency.Round(before + premiums[place]) - currency.Round(before));
    }

    private static void WriteNextLevel(CsvWriter csv, BonusMalusLevels scale, in PricedRow price)
    {
        if (price.Details?.ScaleLevel is { } level)
        {
            csv.Number((double)scale.Next(level, claims: 0));
        }
        else
        {
            csv.Empty();
        }
    }

    /// <param name="Name">Its heading.</param>
    /// <param name="Write">Writes a row's cell.</param>
    /// <param name="Applies">False if this tariff or file has no use for it.</param>
    /// <param name="IsOutcome">It is filled for a declined row too.</param>
    private sealed record ResultColumn(string Name, CellWriter Write, bool Applies = true, bool IsOutcome = false);
}
