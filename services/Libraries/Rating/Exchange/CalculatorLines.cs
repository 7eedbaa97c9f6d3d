using ClosedXML.Excel;

namespace Ratebook.Rating.Exchange;

/// <summary>Writes the calculator from top to bottom, with labels in column A, values in B and workings in C.</summary>
internal sealed class CalculatorLines(IXLWorksheet sheet)
{
    private const int TitleRows = 2;
    private const int LabelColumn = 1;
    private const int ValueColumn = 2;
    private const int WorkingColumn = 3;
    private const int LabelWidth = 36;
    private const int ValueWidth = 20;
    private static readonly XLColor InputFill = XLColor.FromHtml("#FFF8D6");

    /// <summary>The last row that was written.</summary>
    public int Row { get; private set; } = TitleRows;

    public IXLCell ValueCell => sheet.Cell(Row, ValueColumn);

    public IXLStyle Style => sheet.Range(Row, LabelColumn, Row, ValueColumn).Style;

    public void AddHeading(params string[] titles)
    {
        // An empty row sets each part off from the one before.
        Row += 2;
        sheet.WriteHeading(Row, titles);
    }

    /// <summary>Adds a row with a cell for the user to fill, and returns that cell's address.</summary>
    public string AddInput(string label, object? value)
    {
        AddRow(label);
        ValueCell.Set(value);
        ValueCell.Style.Fill.BackgroundColor = InputFill;
        ValueCell.Style.Protection.Locked = false;
        return Address('B');
    }

    /// <summary>Adds a row with a formula, and returns the formula's address.</summary>
    public string Add(string label, string formula, string format = CellFormat.Factor)
    {
        AddRow(label);
        ValueCell.SetFormula(formula, format);
        return Address('B');
    }

    public string AddResult(string label, string formula)
    {
        var address = Add(label, formula, CellFormat.Money);
        Style.Font.Bold = true;
        return address;
    }

    /// <summary>Puts a formula beside a value, by default the last, and returns its address.</summary>
    public string SetWorking(string formula, string format, int? row = null)
    {
        sheet.Cell(row ?? Row, WorkingColumn).SetFormula(formula, format);
        return Address('C', row);
    }

    public void Finish()
    {
        sheet.Column(LabelColumn).Width = LabelWidth;
        var numberColumns = sheet.Columns(ValueColumn, WorkingColumn);
        numberColumns.Width = ValueWidth;
        numberColumns.Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;
        sheet.Protect();
    }

    private void AddRow(string label)
    {
        Row++;
        sheet.Cell(Row, LabelColumn).Set(label);
    }

    // The other sheets use these addresses too.
    private string Address(char column, int? row = null) => $"{sheet.Name}!${column}${row ?? Row}";
}
