using ClosedXML.Excel;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// Works out the calculator's claim frequency. The first row is the risk now. If a field advances, a row follows for
/// each earlier year. The sheet is written column by column.
/// </summary>
internal sealed class WorkingsSheet
{
    private const int HeadingRow = 4;
    private const int FirstRow = HeadingRow + 1;
    private const int ColumnWidth = 16;

    private readonly IXLWorksheet sheet;
    private readonly Tariff tariff;
    private readonly RatesSheet rates;
    private readonly Dictionary<string, CalculatorField> fields;
    private readonly Dictionary<string, int> columnOfAdvancingField = [];
    private readonly List<string> titles = [];
    private readonly int lastYear;
    private readonly int yearsBack;
    private readonly int omega;
    private readonly int moderate;
    private readonly int recorded;

    public WorkingsSheet(
        IXLWorksheet sheet,
        RateCard card,
        RatesSheet rates,
        Dictionary<string, CalculatorField> fields
    )
    {
        this.sheet = sheet;
        tariff = card.Tariff;
        this.rates = rates;
        this.fields = fields;
        var advancing = fields.Values.Where(field => field.Definition.Advances).ToList();
        LooksBack = card.Plan.BonusMalus?.Basis == HistoryBasis.OwnYears && advancing.Count > 0;
        lastYear = LooksBack ? ClaimHistory.MaxYears : 0;
        yearsBack = AddColumn("years back", year => $"{year}", CellFormat.General);
        advancing.ForEach(AddAdvancingField);

        var relativity = AddFactors("frequency", RateSection.Relativity, lookup =>
            lookup.Required(RateColumn.Frequency)
        );
        var baseLogit = BaseCell(RateRows.BasePremiumName, RateColumn.Zero);
        var logit = tariff.HasZeroLogit ? AddFactors("logit", RateSection.Relativity, lookup => lookup.Logit()) : null;
        omega = AddColumn("ω", year => logit is null ? "0" : $"1/(1+EXP(-{baseLogit}-SUM({logit(year)})))");

        // The base frequency already allows for the base risk's structural zeros.
        var baseFrequency = BaseCell(RateRows.BasePremiumName, RateColumn.Frequency);
        var withoutZeros = logit is null ? baseFrequency : $"{baseFrequency}*(1+EXP({baseLogit}))";
        moderate = AddColumn("moderate claims", year =>
            $"{withoutZeros}*PRODUCT({relativity(year)})*(1-{Cell(omega, year)})"
        );
        recorded = card.Plan.ExtremeFollowsRisk ? AddAllClaims(baseFrequency) : moderate;
        Finish();
    }

    /// <summary>Whether earlier years can have another frequency than this one.</summary>
    public bool LooksBack { get; }

    public string Omega => $"{sheet.Name}!{Cell(omega, 0)}";

    public string ModerateFrequency => $"{sheet.Name}!{Cell(moderate, 0)}";

    /// <summary>The claims a year that a record counts, before the class factor.</summary>
    public string RecordedFrequency => $"{sheet.Name}!{Cell(recorded, 0)}";

    /// <summary>A formula for the claims expected in so many years before now, before the class factor.</summary>
    public string ExpectedIn(string years)
    {
        if (!LooksBack)
        {
            return $"{years}*{RecordedFrequency}";
        }

        string Past(int column) => $"{sheet.Name}!{Cell(column, 1)}:{Cell(column, lastYear)}";
        var wholeYears = $"({Past(yearsBack)}<={years})";
        var partYear = $"({Past(yearsBack)}=INT({years})+1)*({years}-INT({years}))";
        return $"SUMPRODUCT(({wholeYears}+{partYear})*{Past(recorded)})";
    }

    private static string Cell(int column, int year) =>
        $"${XLHelper.GetColumnLetterFromNumber(column)}${FirstRow + year}";

    private string BaseCell(string name, RateColumn column) => rates.AddressOf(RateSection.Premium, name, column);

    private int AddAllClaims(string baseFrequency)
    {
        var ratios = AddFactors("extreme", RateSection.ExtremeRelativity, lookup => lookup.Optional(RateColumn.Value));
        var baseRatio = $"{BaseCell(RateRows.ExtremePremiumName, RateColumn.Frequency)}/{baseFrequency}";
        return AddColumn("all claims", year => $"{Cell(moderate, year)}*(1+{baseRatio}*PRODUCT({ratios(year)}))");
    }

    private void AddAdvancingField(CalculatorField field)
    {
        var name = field.Definition.Name;
        var minimum = field.Definition.HasMinimum ? rates.AddressOf(RateSection.Minimum, name) : "0";
        var now =
            field.Definition.Kind == FieldKind.Categorical
                ? $"IF(TRIM({field.Input})=\"\",\"\",IFERROR(VALUE({field.Input}),\"\"))"
                : $"IF(ISNUMBER({field.Input}),{field.Input},\"\")";
        var first = Cell(titles.Count + 1, 0);
        string Earlier(int year) => $"IF(ISNUMBER({first}),MAX({first}-{year},MIN({first},{minimum})),\"\")";
        var number = AddColumn(name, year => year == 0 ? now : Earlier(year), CellFormat.General);

        // A year for which the tariff has no rate keeps the value of the year after it.
        var column = number + 1;
        string Value(int year) =>
            $"IF(ISNUMBER({first}),IFERROR({field.ValueOfNumber(Cell(number, year))},{Cell(column, year - 1)}),{Cell(column, 0)})";
        AddColumn("level or units", year => year == 0 ? field.Value.Address : Value(year), CellFormat.General);
        columnOfAdvancingField[name] = column;
    }

    /// <summary>Adds a column for each factor with rows in a section. Returns a year's range of them.</summary>
    private Func<int, string> AddFactors(string figure, RateSection section, Func<FactorLookup, string> formulaOf)
    {
        var first = titles.Count + 1;
        foreach (var factor in tariff.Factors)
        {
            var rows = rates.RangeOf(section, string.Join(':', factor.Fields));
            if (rows.Count == 0)
            {
                continue;
            }

            var column = titles.Count + 1;
            var changes = factor.Fields.Any(columnOfAdvancingField.ContainsKey);
            string Lookup(int year) => formulaOf(new([.. factor.Fields.Select(name => ValueOf(name, year))], rows));
            AddColumn($"{factor.Name}: {figure}", year => year == 0 || changes ? Lookup(year) : Cell(column, 0));
        }

        var last = titles.Count;
        var neutral = formulaOf(new FactorLookup([], new RateRange(rates, FirstRow, 0)));
        return year => last < first ? neutral : $"{Cell(first, year)}:{Cell(last, year)}";
    }

    private ValueCell ValueOf(string field, int year) =>
        columnOfAdvancingField.TryGetValue(field, out var column)
            ? fields[field].Value with
            {
                Address = Cell(column, year),
            }
            : fields[field].Value;

    private int AddColumn(string title, Func<int, string> formulaOfYear, string format = CellFormat.Factor)
    {
        titles.Add(title);
        for (var year = 0; year <= lastYear; year++)
        {
            sheet.Cell(FirstRow + year, titles.Count).SetFormula(formulaOfYear(year), format);
        }

        return titles.Count;
    }

    private void Finish()
    {
        sheet.WriteTitle("Expected claims of the calculator's risk", "For a year, and before the class factor.");
        sheet.WriteHeading(HeadingRow, [.. titles]);
        sheet.Row(HeadingRow).Style.Alignment.WrapText = true;
        sheet.Columns(1, titles.Count).Width = ColumnWidth;
        sheet.Protect();
    }
}
