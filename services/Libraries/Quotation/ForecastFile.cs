using System.Text.Json;
using Ratebook.Core;

namespace Ratebook.Quotation;

/// <summary>Writes a file of risks with the claims expected of each row, and its rank by them.</summary>
internal static class ForecastFile
{
    private const string Expected = "expected_claims";
    private const string ByFactors = "expected_claims_by_factors";
    private const string Rank = "rank";

    public static void WriteCsv(RiskTable risks, ForecastRow[] rows, Stream output)
    {
        string[] columns = [Expected, ByFactors, Rank];
        var ranks = Ranks(rows);
        var wasPredicted = risks.Table.Find(ByFactors) is not null;
        var file = new ResultCsv(risks, columns, Replaced: wasPredicted ? columns : []);
        file.Write(
            output,
            row => rows[row].Refusal,
            (csv, row) =>
            {
                csv.Number(rows[row].Claims.Expected);
                csv.Number(rows[row].Claims.ByFactors);
                csv.Number(ranks[row]);
            }
        );
    }

    public static void WriteJson(RiskTable risks, ForecastRow[] rows, IEnumerable<Notice> warnings, Stream output)
    {
        var ranks = Ranks(rows);
        using var json = new Utf8JsonWriter(output, JsonOutput.Options);
        json.WriteStartObject();
        json.WriteString("tariff", risks.Product.Plan.Name);
        json.WriteStartArray("predictions");
        foreach (var (row, forecast) in rows.Index())
        {
            json.WriteStartObject();
            json.WriteNumber("row", risks.Table.LineOf(row));
            json.WriteNumberOrNull(Expected, forecast.Claims.Expected);
            json.WriteNumberOrNull(ByFactors, forecast.Claims.ByFactors);
            json.WriteNumberOrNull(Rank, ranks[row]);
            json.WriteRowOutcome(risks, row, forecast.Refusal);
            json.WriteEndObject();
            json.FlushIfFull();
        }

        json.WriteEndArray();
        json.WriteWarnings(warnings);
        json.WriteEndObject();
    }

    /// <summary>1 for the row with most expected claims. Equal rows share a rank, and a refused row has NaN.</summary>
    private static double[] Ranks(ForecastRow[] rows)
    {
        var ranks = Array.ConvertAll(rows, _ => double.NaN);
        int[] order = [.. Enumerable.Range(0, rows.Length).Where(row => rows[row].Refusal is null)];
        var negated = Array.ConvertAll(order, row => -rows[row].Claims.Expected);
        Array.Sort(negated, order);
        for (var place = 0; place < order.Length; place++)
        {
            var tiesWithPrevious = place > 0 && negated[place] == negated[place - 1];
            ranks[order[place]] = tiesWithPrevious ? ranks[order[place - 1]] : place + 1;
        }

        return ranks;
    }
}
