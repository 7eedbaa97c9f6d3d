using System.Text;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>A tariff as a table that a person can read, edit or type: CSV, or a workbook with a calculator.</summary>
public static class RateTableFile
{
    /// <summary>The first format. This release reads it, and writes a later one.</summary>
    public const int FormatVersion = 1;

    private const int MaxRows = 1_000_000;
    private static readonly SizeLimit Limit = new(MaxBytes: 64 << 20, "a rate table");

    /// <summary>Writes "csv" or "xlsx", and leaves the stream open.</summary>
    public static void Write(Tariff tariff, Stream output, string format)
    {
        InputException.Unless(
            format is "csv" or "xlsx",
            $"A rate table is csv or xlsx, not {Wording.Quoted(format)}.",
            "format"
        );
        var product = new CheckedProduct(tariff);
        var rows = RateRows.Of(product);
        InputException.Unless(
            rows.Count <= MaxRows,
            $"The rate table would be past the limit of {Wording.Number(MaxRows)} rows. "
                + "Use fewer risk classes, or shorter lookup tables."
        );
        if (format == "xlsx")
        {
            RateWorkbook.Write(product, rows, output);
        }
        else
        {
            WriteCsv(rows, output);
        }
    }

    /// <summary>Reads a rate table in any format that the table reader knows.</summary>
    public static Tariff Read(Stream input, string name)
    {
        using var bytes = Limit.Buffer(input, name);
        return ReadBuffered(bytes, name);
    }

    /// <summary>Reads a rate table that is in memory already.</summary>
    internal static Tariff ReadBuffered(MemoryStream bytes, string name)
    {
        Limit.Check(bytes.Length, name);
        var table = TryReadSheet(bytes, name, RatesSheet.Name) ?? TryReadSheet(bytes, name, sheet: null);
        if (table is null)
        {
            throw new InputException(
                $"{name} has several sheets. Name the one with the rate table '{RatesSheet.Name}'."
            );
        }

        InputException.Unless(
            table.RowCount <= MaxRows,
            $"{name} is past the limit of {Wording.Number(MaxRows)} rows for a rate table."
        );
        return RateTableImport.Read(table, Path.GetFileNameWithoutExtension(name));
    }

    /// <summary>Reads the named sheet, or without a name the only one. Null if there is no such sheet.</summary>
    private static Table? TryReadSheet(MemoryStream bytes, string name, string? sheet)
    {
        bytes.Position = 0;
        try
        {
            return TableReader.Read(bytes, name, new TableOptions { Sheet = sheet });
        }
        catch (InputException refusal) when (refusal.Field == "sheet")
        {
            return null;
        }
    }

    private static void WriteCsv(List<RateRow> rows, Stream output)
    {
        // Excel reads a file as UTF-8 only if it starts with a byte order mark.
        output.Write(Encoding.UTF8.Preamble);
        using var csv = new CsvWriter(output);
        var columns = RateColumns.Of(rows);
        WriteCsvRow(csv, columns.Select(column => column.Title()));
        foreach (var row in rows)
        {
            WriteCsvRow(csv, columns.Select(column => row[column]));
        }
    }

    private static void WriteCsvRow(CsvWriter csv, IEnumerable<object?> cells)
    {
        foreach (var cell in cells)
        {
            if (cell is double number)
            {
                csv.Number(number);
            }
            else
            {
                csv.Text(cell as string ?? "");
            }
        }

        csv.EndRow();
    }
}
