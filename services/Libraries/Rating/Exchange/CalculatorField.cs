using System.Globalization;
using ClosedXML.Excel;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>A rating field on the calculator.</summary>
internal sealed class CalculatorField
{
    private readonly RatesSheet rates;
    private readonly LevelLists? levels;

    private CalculatorField(FieldLine line, string? fallback, RatesSheet rates, CalculatorLines lines)
    {
        this.rates = rates;
        levels = line.Levels;
        Definition = line.Field;
        Input = line.Input;
        var formula = WithinRange(Input, levels?.LevelFormula(Input, fallback) ?? ValueOfNumber(Input));
        Value = new ValueCell(levels is null, lines.SetWorking(formula, CellFormat.General, line.Row));
    }

    public RatingField Definition { get; }

    /// <summary>The cell that the user fills. Fields that read one column share it.</summary>
    public string Input { get; }

    public ValueCell Value { get; }

    /// <summary>Adds a row for each field, and returns the fields by name.</summary>
    public static Dictionary<string, CalculatorField> AddAll(
        Tariff tariff,
        CalculatorLines lines,
        IXLWorksheet lists,
        RatesSheet rates,
        CoverInputs? given
    )
    {
        List<FieldLine> written = [];
        Dictionary<string, string> inputs = given is null ? [] : new(given.Columns);
        foreach (var sharing in tariff.Fields.GroupBy(field => Cells.NameKey(field.ColumnName())))
        {
            // The list to choose from is that of the first field, so it must not be a coarse one.
            var inOrder = sharing.OrderBy(field => field.OtherLevel.Length > 0);
            List<RatingField> spelt = [.. inOrder.Select(field => OtherLevels.SpeltOut(tariff, field))];
            if (given is not null)
            {
                foreach (var field in spelt)
                {
                    written.Add(AddGiven(field, given, lines, LevelsOf(field, lists, written.Count)));
                }

                continue;
            }

            written.AddRange(AddColumn(spelt, lines, lists, written.Count));
            inputs[sharing.Key] = written[^1].Input;
        }

        var fields = new Dictionary<string, CalculatorField>();
        foreach (var line in written)
        {
            var fallback = line.Field.Fallback is null ? null : AddFallback(line, inputs, lines, lists.Workbook, rates);
            fields[line.Field.Name] = new CalculatorField(line, fallback, rates, lines);
        }

        return fields;
    }

    /// <summary>A formula for the level or the units of the number in a cell, and an error if it has none.</summary>
    public string ValueOfNumber(string number) =>
        levels?.LevelOfNumber(number)
        ?? CalculatorFormulas.Units(Definition, number, rates.AddressOf(RateSection.Reference, Definition.Name));

    private static LevelLists? LevelsOf(RatingField field, IXLWorksheet lists, int place) =>
        field.Kind == FieldKind.Numeric ? null : new LevelLists(lists, field, place);

    private static FieldLine AddGiven(RatingField field, CoverInputs given, CalculatorLines lines, LevelLists? levels)
    {
        var input = lines.Add(field.Name, given.ValueOf(field), CellFormat.General);
        return new FieldLine(field, input, levels, lines.Row);
    }

    private static List<FieldLine> AddColumn(
        List<RatingField> sharing,
        CalculatorLines lines,
        IXLWorksheet lists,
        int fieldsBefore
    )
    {
        List<FieldLine> written = [];
        var input = lines.AddInput(sharing[0].ColumnName(), BaseValue(sharing));
        foreach (var (index, field) in sharing.Index())
        {
            if (index > 0)
            {
                lines.Add($"  as {field.Name}", CalculatorFormulas.Copy(input), CellFormat.General);
            }

            var levels = LevelsOf(field, lists, fieldsBefore + index);
            if (index == 0 && levels is not null && sharing.All(other => other.Kind == FieldKind.Categorical))
            {
                lines.ValueCell.Style.NumberFormat.Format = CellFormat.Text;
                var validation = lines.ValueCell.CreateDataValidation();
                validation.List(levels.Values);
                validation.ShowErrorMessage = field.Fallback is null;
            }

            written.Add(new FieldLine(field, input, levels, lines.Row));
        }

        return written;
    }

    /// <summary>Adds the inputs that a fallback lacks and a row that says when it prices. Returns its formula.</summary>
    private static string AddFallback(
        FieldLine line,
        Dictionary<string, string> inputs,
        CalculatorLines lines,
        IXLWorkbook book,
        RatesSheet rates
    )
    {
        var name = line.Field.ColumnName();
        var columns = line.Field.FallbackColumns();
        foreach (var column in columns.Where(column => !inputs.ContainsKey(Cells.NameKey(column))))
        {
            inputs[Cells.NameKey(column)] = lines.AddInput($"{column}, if {name} is unknown", value: null);
            lines.ValueCell.Style.NumberFormat.Format = columns.Length == 1 ? CellFormat.Text : CellFormat.General;
        }

        var position = line.Levels?.Position(line.Input);
        lines.Add($"  {name} is", $"IF({position}=0,\"UNKNOWN\",\"known\")", CellFormat.General);
        List<string> cells = [.. columns.Select(column => inputs[Cells.NameKey(column)])];
        return CalculatorFallback.Add(book, line.Field, cells, rates);
    }

    private string WithinRange(string number, string formula)
    {
        if (Definition.HasLowest)
        {
            var lowest = rates.AddressOf(RateSection.Lowest, Definition.Name);
            formula = $"IF(AND(ISNUMBER({number}),{number}<{lowest}),NA(),{formula})";
        }

        if (Definition.HasHighest)
        {
            var highest = rates.AddressOf(RateSection.Highest, Definition.Name);
            formula = $"IF(AND(ISNUMBER({number}),{number}>{highest}),NA(),{formula})";
        }

        return formula;
    }

    /// <summary>The base risk's value of a column, or else any value that all of its fields can rate.</summary>
    public static object BaseValue(List<RatingField> sharing)
    {
        var readers = sharing.ConvertAll(field => new VariableReader(field));
        bool CanBeRated(object value) =>
            readers.TrueForAll(reader =>
                value is double number
                    ? !reader.Read(number.ToString("R", CultureInfo.InvariantCulture), ".").IsRefused
                    : reader.Level((string)value) >= 0
            );

        var members = sharing.SelectMany(FieldRows.GroupMembers).Select(member => member.Value);
        List<object> candidates = [.. sharing.Select(BaseValue), .. members];
        return candidates.Find(CanBeRated) ?? candidates[0];
    }

    /// <summary>What the base risk has for a field: a number where one fits, and otherwise the base level.</summary>
    private static object BaseValue(RatingField field)
    {
        var baseLevel = field.BaseLevel.Length > 0 ? field.BaseLevel : field.Levels.FirstOrDefault("");
        var referenceIsInBaseBand =
            field.Kind == FieldKind.Banded && BandLabel.Exact(baseLevel)?.Contains(field.Reference) == true;
        return field.Kind == FieldKind.Numeric || referenceIsInBaseBand ? field.Reference : baseLevel;
    }

    /// <summary>A field's row, before the formula beside its value is written.</summary>
    private sealed record FieldLine(RatingField Field, string Input, LevelLists? Levels, int Row);
}
