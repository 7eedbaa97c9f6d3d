using System.Globalization;
using Ratebook.Core;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>The premium that each row of a book earned, before tax.</summary>
/// <param name="ByTableRow">NaN for a row that is not in the book, or that cannot be rated.</param>
/// <param name="Basis">Where they come from, in words.</param>
/// <param name="Warnings">Of the rows that cannot be rated.</param>
internal sealed record BookPremiums(double[] ByTableRow, string Basis, IReadOnlyList<Notice> Warnings)
{
    public static BookPremiums OfColumn(Book book)
    {
        var column = book.Table.Column(book.Columns.Premium);
        var ofCode = column.DistinctNumbersOrNaN();
        var premiums = Unknown(book);
        foreach (var row in Enumerable.Range(0, book.Count).Select(book.TableRow))
        {
            premiums[row] = ofCode[column.CodeAt(row)];
            if (!double.IsFinite(premiums[row]))
            {
                throw CheckedCells.Refusal(column, row, "is no premium. Give what the row earned.", "policies.premium");
            }
        }

        return new BookPremiums(premiums, $"The premium is the column {Wording.Quoted(column.Name)}.", []);
    }

    /// <summary>Rates each row again, for its own time at risk and without the bounds on renewals.</summary>
    public static BookPremiums Under(CheckedProduct product, Book book, CancellationToken cancel)
    {
        var prices = new RiskTable(product, RisksOf(book), rows: RowsAre.Portfolio).PriceForAYear(cancel);
        var premiums = Unknown(book);
        var unpriced = new RowNotes(book.Table);
        string? reason = null;
        for (var row = 0; row < book.Count; row++)
        {
            var price = prices[book.TableRow(row)];
            if (price.WhyUnpriced is { } why)
            {
                unpriced.Add(book.TableRow(row));
                reason ??= why;
                continue;
            }

            var annual = (price.Details?.Unbounded ?? price.Total) / product.Plan.Loadings.TaxFactor;
            premiums[book.TableRow(row)] = annual * book.Years[row];
        }

        var name = Wording.Quoted(product.Plan.Name);
        InputException.Unless(unpriced.Count < book.Count, $"{name} can price no row of {book.Table.Name}. {reason}");
        return new BookPremiums(
            premiums,
            $"Each policy was rated again under {name}, before tax and without bounds on renewals.",
            [.. unpriced.Notice("unpriced-rows", $"{name} cannot price them, so they are left out. {reason}")]
        );
    }

    /// <summary>A book's table as a file of risks. Cover that has no end yet is priced for the time observed.</summary>
    public static Table RisksOf(Book book)
    {
        var table = book.Table.AsRead;
        if (book.Columns.Until.Length == 0 || table.Find(CoverColumns.StandardExposure) is not null)
        {
            return table;
        }

        var years = new double[table.RowCount];
        for (var row = 0; row < book.Count; row++)
        {
            years[book.TableRow(row)] = book.Years[row];
        }

        var cells = new ComputedCells(
            row => BitConverter.DoubleToInt64Bits(years[row]),
            row => years[row].ToString("R", CultureInfo.InvariantCulture)
        );
        return table.With(CoverColumns.StandardExposure, () => cells);
    }

    private static double[] Unknown(Book book) => [.. Enumerable.Repeat(double.NaN, book.Table.RowCount)];
}
