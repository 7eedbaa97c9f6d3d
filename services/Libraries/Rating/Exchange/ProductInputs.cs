using System.Globalization;
using ClosedXML.Excel;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>The yellow cells of a product's calculator, named as a file's columns are, and what follows from them.</summary>
internal sealed class ProductInputs
{
    private const string DateFormat = "yyyy-mm-dd";

    private readonly CheckedProduct product;
    private readonly CalculatorLines lines;
    private readonly RatesSheet rates;
    private readonly StackedLists lists;
    private readonly Dictionary<string, string> cellOfColumn = [];

    public ProductInputs(CheckedProduct product, CalculatorLines lines, RatesSheet rates, StackedLists lists)
    {
        this.product = product;
        this.lines = lines;
        this.rates = rates;
        this.lists = lists;
        lines.AddHeading("Risk", "Value");
        foreach (var field in product.Inputs)
        {
            AddInput(field);
        }

        foreach (var column in product.Message.AllFields().SelectMany(field => field.FallbackColumns()))
        {
            Need(column, CellFormat.Text);
        }

        var years = CalculatorFormulas.PositiveOrError(lines.AddInput(CalculatorSheet.YearsLabel, 1.0));
        AddRecords();
        Covers = [.. product.Covers.Select((cover, place) => InputsOf(cover, place, years))];
        Years = years;
        if (product.Plan.Discretion is not null)
        {
            Need(TablePolicyTerms.DiscretionColumn, CellFormat.Percent);
            Need(TablePolicyTerms.ReasonColumn, CellFormat.Text);
        }

        AddDerived();
    }

    /// <summary>A formula for the length of cover.</summary>
    public string Years { get; }

    public IReadOnlyList<CoverInputs> Covers { get; }

    /// <summary>The cell with a given or a derived value.</summary>
    public string this[string column] => cellOfColumn[Cells.NameKey(column)];

    private string? Find(string column) => cellOfColumn.GetValueOrDefault(Cells.NameKey(column));

    private void Need(string column, string format, object? example = null)
    {
        if (Find(column) is null)
        {
            cellOfColumn[Cells.NameKey(column)] = lines.AddInput(column, example);
            lines.ValueCell.Style.NumberFormat.Format = format;
        }
    }

    private void AddInput(RatingField field)
    {
        if (field.Kind == FieldKind.Date)
        {
            Need(field.Name, DateFormat);
            lines.ValueCell.FormulaA1 = ExampleDate(field.Name);
            return;
        }

        var isText = field.Kind is FieldKind.Categorical or FieldKind.Text && field.Role != InputFields.CoverRole;
        Need(field.Name, isText ? CellFormat.Text : CellFormat.General, Example(field));
        if (field.Kind == FieldKind.Categorical)
        {
            // The list only helps. Another cover or a rule may know other values, and an unknown one gives no price.
            var values = OtherLevels.ValuesOf(field).DistinctBy(Cells.LevelKey);
            var validation = lines.ValueCell.CreateDataValidation();
            validation.List(lists.AddRange(values));
            validation.ShowErrorMessage = false;
        }
    }

    private object? Example(RatingField input)
    {
        var readers = ReadersOf(input.Name);
        if (readers.Count > 0 && input.Role != InputFields.OptionRole && product.Derivations.Find(input.Name) is null)
        {
            return CalculatorField.BaseValue(readers);
        }

        return input.Role switch
        {
            InputFields.CoverRole => "yes",
            InputFields.ScaleRole => null,
            _ => input.BaseLevel,
        };
    }

    private List<RatingField> ReadersOf(string column) =>
        [.. product.Message.AllFields().Where(field => field.Reads(column) && field.OtherLevel.Length == 0)];

    // The dates of the base risk, if its cover starts today.
    private string ExampleDate(string column)
    {
        var ages = product.Derivations.All.OfType<YearsBetween>();
        var age = ages.FirstOrDefault(years => Cells.NameKey(years.Columns[0]) == Cells.NameKey(column));
        var baseValue =
            age is not null && ReadersOf(age.Name) is { Count: > 0 } readers
                ? CalculatorField.BaseValue(readers)
                : null;
        var years = baseValue is double number ? Math.Ceiling(number).ToString(CultureInfo.InvariantCulture) : "0";
        return age is null ? "TODAY()" : $"DATE(YEAR(TODAY())-({years}),1,1)";
    }

    /// <summary>Adds the records that bonus-malus or a rule reads. A record's several names share its cells.</summary>
    private void AddRecords()
    {
        var ofRules = product.Rules.Rules.SelectMany(rule => rule.Conditions).Select(condition => condition.Column);
        var keysOfRules = ofRules.Select(Cells.NameKey).ToHashSet();
        foreach (var cover in product.Covers)
        {
            var spellings = cover.Rates.HistoryColumns;
            foreach (var part in Enumerable.Range(0, spellings[0].Names.Length))
            {
                List<string> names = [.. spellings.Select(spelling => spelling.Names[part])];
                if (cover.Plan.BonusMalus is not null || names.Select(Cells.NameKey).Any(keysOfRules.Contains))
                {
                    Need(names[0], CellFormat.General);
                    names.ForEach(name => cellOfColumn.TryAdd(Cells.NameKey(name), this[names[0]]));
                }
            }
        }
    }

    private CoverInputs InputsOf(CheckedCover cover, int place, string years)
    {
        var record = cover.Rates.HistoryColumns[0];
        var liveLabel = product.HasCovers ? $"Live class factor of {cover.Name}" : "Live class factor";
        return new CoverInputs($"{place + 1}", cellOfColumn, years, rates.OfCover(cover.Name))
        {
            HistoryYears = Find(record.Years),
            HistoryClaims = Find(record.Claims),
            HistoryExpected = Find(record.Expected),
            ScaleLevel = cover.Plan.Scale is { } scale ? this[scale.Column] : null,
            LiveClassFactor = cover.Plan.Classes is null ? null : lines.AddInput($"{liveLabel}, if known", null),
        };
    }

    private void AddDerived()
    {
        // A derived value may have the name of the column that it reads, so all read the cells as they were given.
        var given = new Dictionary<string, string>(cellOfColumn);
        var used = product.Derivations.All.Where(each => each.Columns.Select(Cells.NameKey).All(given.ContainsKey));
        if (used.Any())
        {
            lines.AddHeading("Derived", "Value", "Row of its key");
        }

        foreach (var derivation in used)
        {
            string[] cells = [.. derivation.Columns.Select(column => given[Cells.NameKey(column)])];
            cellOfColumn[Cells.NameKey(derivation.Name)] = derivation is YearsBetween years
                ? lines.Add(
                    years.Name,
                    CalculatorDerived.WholeYears(cells[0], cells[1], years.EndsOnStartDate),
                    CellFormat.General
                )
                : AddLookup(derivation.Name, cells[0]);
        }
    }

    private string AddLookup(string name, string key)
    {
        var rowOfKey = CalculatorDerived.RowOfKey(rates.RangeOf(RateSection.Lookup, name), key);
        var row = lines.SetWorking(rowOfKey, CellFormat.General, lines.Row + 1);
        return lines.Add(name, CalculatorDerived.Value(rates, name, key, row), CellFormat.General);
    }
}
