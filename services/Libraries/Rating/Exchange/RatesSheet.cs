using ClosedXML.Excel;

namespace Ratebook.Rating.Exchange;

/// <summary>Neighbouring rows of the sheet of rates.</summary>
internal sealed record RateRange(RatesSheet Sheet, int FirstRow, int Count)
{
    public string this[RateColumn column] => Sheet.Address(column, FirstRow, Count);
}

/// <summary>The workbook's sheet with the rate table, and the addresses by which other sheets refer to it.</summary>
/// <param name="rows">The whole table.</param>
/// <param name="cover">The cover whose rows are found. Empty for those of the whole product.</param>
internal sealed class RatesSheet(List<RateRow> rows, string cover = "")
{
    public const string Name = "Rates";
    private const int HeadingRow = 1;
    private const int FirstRow = 2;
    private static readonly XLColor NoteColour = XLColor.FromHtml("#595959");

    // In the order of RateColumn.
    private static readonly int[] ColumnWidths = [18, 22, 16, 14, 20, 13, 13, 13, 13, 13, 9, 20, 52, 16];

    private readonly RateColumn[] columns = RateColumns.Of(rows);

    /// <summary>The rows of all covers and of the product, each with its number on the sheet.</summary>
    public IEnumerable<(int Number, RateRow Row)> AllRows => rows.Select((row, index) => (FirstRow + index, row));

    public RatesSheet OfCover(string name) => new(rows, name);

    /// <summary>The absolute address of a column's cells, from a row of the sheet on.</summary>
    public string Address(RateColumn column, int firstRow, int count = 1)
    {
        var letter = LetterOf(column);
        var firstCell = $"{Name}!${letter}${firstRow}";
        return count == 1 ? firstCell : $"{firstCell}:${letter}${firstRow + count - 1}";
    }

    public string WholeColumn(RateColumn column) => $"{Name}!${LetterOf(column)}:${LetterOf(column)}";

    /// <summary>The number of the sheet's first row in a section, or of the first with a given name.</summary>
    public int? FindRow(RateSection section, string? name = null)
    {
        var index = rows.FindIndex(row => Matches(row, section, name));
        return index < 0 ? null : FirstRow + index;
    }

    /// <summary>The address of the value of a row that the rate table may lack.</summary>
    public string? FindValue(RateSection section, string name) =>
        FindRow(section, name) is { } row ? Address(RateColumn.Value, row) : null;

    /// <summary>The address of a cell in a row that the rate table must have.</summary>
    public string AddressOf(RateSection section, string name, RateColumn column = RateColumn.Value)
    {
        if (FindRow(section, name) is not { } row)
        {
            throw new InvalidOperationException($"The rate table has no row '{name}' in the section {section}.");
        }

        return Address(column, row);
    }

    /// <summary>The rows of a section, or those of one name in it. Such rows stand together.</summary>
    public RateRange RangeOf(RateSection section, string? name = null)
    {
        var count = rows.Count(row => Matches(row, section, name));
        return new RateRange(this, FindRow(section, name) ?? FirstRow, count);
    }

    /// <summary>A formula that is true while the words that shape the calculator are as they were exported.</summary>
    public string WordsAreUnchanged()
    {
        var tests = new List<string> { "TRUE" };
        foreach (var (index, row) in rows.Index())
        {
            if (
                row
                    is {
                        Section: RateSection.Tail or RateSection.BonusMalus or RateSection.Advances,
                        Value: string word
                    }
                && row.Cover == cover
            )
            {
                tests.Add($"{Address(RateColumn.Value, FirstRow + index)}=\"{word}\"");
            }
        }

        return $"AND({string.Join(',', tests)})";
    }

    public void Write(XLWorkbook book)
    {
        var sheet = book.AddWorksheet(Name);
        StyleColumns(sheet);
        sheet.WriteHeading(HeadingRow, [.. columns.Select(column => column.Title())]);
        var numberTitles = sheet.Range(HeadingRow, NumberOf(RateColumn.Value), HeadingRow, NumberOf(RateColumn.Claims));
        numberTitles.Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;
        foreach (var (index, row) in rows.Index())
        {
            WriteRow(sheet, FirstRow + index, row);
            if (index > 0 && StartsBlock(row, rows[index - 1]))
            {
                DrawLineAbove(sheet, FirstRow + index);
            }
        }

        foreach (var column in columns)
        {
            sheet.Column(NumberOf(column)).Width = ColumnWidths[(int)column];
        }

        sheet.SheetView.FreezeRows(HeadingRow);
        sheet.PageSetup.PageOrientation = XLPageOrientation.Landscape;
        sheet.PageSetup.FitToPages(pagesWide: 1, pagesTall: 0);
        sheet.PageSetup.SetRowsToRepeatAtTop(HeadingRow, HeadingRow);
    }

    private int NumberOf(RateColumn column) => Array.IndexOf(columns, column) + 1;

    private string LetterOf(RateColumn column) => XLHelper.GetColumnLetterFromNumber(NumberOf(column));

    private bool Matches(RateRow row, RateSection section, string? name) =>
        row.Section == section && row.Cover == cover && (name is null || row.Name == name);

    // As text, a level such as 1-2 or 007 survives being typed. Numbers keep the general format, because a
    // spreadsheet saves CSV with the digits that it shows.
    private void StyleColumns(IXLWorksheet sheet)
    {
        var textColumns = sheet.Columns(NumberOf(RateColumn.Section), NumberOf(RateColumn.SecondLevel));
        textColumns.Style.NumberFormat.Format = CellFormat.Text;
        var values = sheet.Column(NumberOf(RateColumn.Value));
        values.Style.Font.Bold = true;
        values.Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;
        sheet.Column(NumberOf(RateColumn.Note)).Style.Font.FontColor = NoteColour;
    }

    private void WriteRow(IXLWorksheet sheet, int rowNumber, RateRow row)
    {
        foreach (var (index, column) in columns.Index())
        {
            if (row[column] is not (null or "") and var value)
            {
                sheet.Cell(rowNumber, index + 1).Set(value);
            }
        }
    }

    // Each factor is a block, and so is each other section. The details of a field stay with its declaration.
    private static bool StartsBlock(RateRow row, RateRow previous) =>
        row.Section switch
        {
            RateSection.Relativity => row.Name != previous.Name,
            RateSection.Lowest or RateSection.Highest or RateSection.Label => false,
            RateSection.Column or RateSection.Advances => false,
            RateSection.Level or RateSection.Group or RateSection.OtherLevel => false,
            RateSection.ParentColumn or RateSection.MaxDistance => false,
            RateSection.LongitudeColumn or RateSection.LatitudeColumn => false,
            RateSection.Reference or RateSection.Minimum or RateSection.Maximum => false,
            RateSection.Option or RateSection.OnSale or RateSection.OptionDefault => false,
            RateSection.RuleCover or RateSection.When or RateSection.WhenFrom or RateSection.WhenBelow => false,
            RateSection.LookupDefault or RateSection.Lookup => false,
            _ => row.Section != previous.Section,
        };

    private void DrawLineAbove(IXLWorksheet sheet, int rowNumber)
    {
        var style = sheet.Range(rowNumber, 1, rowNumber, columns.Length).Style;
        style.Border.TopBorder = XLBorderStyleValues.Thin;
        style.Border.TopBorderColor = XLColor.LightGray;
    }
}
