using ClosedXML.Excel;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// A hidden sheet of lists, one below the other. Formulas refer to users' texts here, and never contain them.
/// </summary>
internal sealed class StackedLists
{
    private readonly IXLWorksheet sheet;
    private int rows;

    public StackedLists(XLWorkbook book)
    {
        sheet = book.AddWorksheet("Lists");
        sheet.Protect();
        sheet.Hide();
    }

    public static string AddressOf(IXLRange range) =>
        range.RangeAddress.ToStringFixed(XLReferenceStyle.A1, includeSheet: true);

    /// <summary>Writes at least one text or number, and returns their address.</summary>
    public string Add<T>(IEnumerable<T> items) => AddressOf(AddRange(items));

    public IXLRange AddRange<T>(IEnumerable<T> items) => Write(items, (cell, item) => cell.Set(item));

    public string AddFormulas(IEnumerable<string> formulas) =>
        AddressOf(Write(formulas, (cell, formula) => cell.FormulaA1 = formula));

    private IXLRange Write<T>(IEnumerable<T> items, Action<IXLCell, T> write)
    {
        var first = rows + 1;
        foreach (var item in items)
        {
            rows++;
            write(sheet.Cell(rows, 1), item);
        }

        return sheet.Range(first, 1, rows, 1);
    }
}
