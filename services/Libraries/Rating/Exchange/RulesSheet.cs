using ClosedXML.Excel;
using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>Tests a product's rules on the calculator's risk. Each rule has a row, below those of its conditions.</summary>
internal sealed class RulesSheet
{
    private const string Name = "Rules";
    private const int HeadingRow = 4;
    private const int ColumnWidth = 18;

    private readonly IXLWorksheet sheet;
    private readonly CheckedProduct product;
    private readonly RatesSheet rates;
    private readonly ProductInputs inputs;
    private readonly StackedLists lists;
    private readonly List<string> answers = [];

    // The sheet of rates lists the ends of the ranges in the order in which they are needed here.
    private readonly Queue<int> rowsOfEnds;
    private int row = HeadingRow;

    public RulesSheet(
        XLWorkbook book,
        CheckedProduct product,
        RatesSheet rates,
        ProductInputs inputs,
        StackedLists lists
    )
    {
        sheet = book.AddWorksheet(Name);
        this.product = product;
        this.rates = rates;
        this.inputs = inputs;
        this.lists = lists;
        var ends = rates.AllRows.Where(each => each.Row.Section is RateSection.WhenFrom or RateSection.WhenBelow);
        rowsOfEnds = new Queue<int>(ends.Select(each => each.Number));
        foreach (var (rule, checkedRule) in product.Message.Rules.Zip(product.Rules.Rules))
        {
            AddRule(rule, checkedRule);
        }

        Finish();
    }

    private enum Place
    {
        Rule = 1,
        Field,
        Value,
        Number,
        Answer,
        Outcome,
        FirstFactor,
    }

    /// <summary>For each rule, the cell that is 1 if it holds, 0 if it does not, and 0.5 if that is open.</summary>
    public IReadOnlyList<string> Answers => answers;

    /// <summary>A formula that is true if a rule with this outcome holds.</summary>
    public string Any(Outcome outcome) => $"COUNTIF({ColumnOf(Place.Outcome)},\"{outcome.Word()}\")>0";

    /// <summary>A formula for what the rules multiply a cover by. It is #N/A where an open rule refuses the risk.</summary>
    public string FactorOf(int cover) => $"PRODUCT({ColumnOf(Place.FirstFactor + cover)})";

    private static string LetterOf(Place place) => XLHelper.GetColumnLetterFromNumber((int)place);

    private string ColumnOf(Place place) => $"{Name}!${LetterOf(place)}${HeadingRow + 1}:${LetterOf(place)}${row}";

    private string Set(Place place, string formula, string format = CellFormat.General)
    {
        sheet.Cell(row, (int)place).SetFormula(formula, format);
        return $"{Name}!${LetterOf(place)}${row}";
    }

    private void AddRule(Rule rule, CheckedRule checkedRule)
    {
        List<string> ofConditions = ["1"];
        foreach (var (stated, condition) in rule.When.Zip(checkedRule.Conditions))
        {
            ofConditions.Add(AddCondition(stated, condition));
        }

        row++;
        sheet.Cell(row, (int)Place.Rule).Set(rule.Name);
        sheet.Row(row).Style.Font.Bold = true;
        var answer = Set(Place.Answer, $"MIN({string.Join(',', ofConditions)})");
        answers.Add(answer);

        var effect = checkedRule.Effect;
        var factor = rule.HasFactor
            ? CalculatorFormulas.PositiveOrError(rates.AddressOf(RateSection.Rule, rule.Name))
            : "1";
        if (!rule.HasFactor)
        {
            Set(Place.Outcome, $"IF({answer}=1,\"{effect.Outcome.Word()}\",\"\")");
        }

        // Only a discount may be left open, and then it is not given.
        for (var cover = 0; cover < product.Covers.Length; cover++)
        {
            var own = effect.Covers.IsEmpty || effect.Covers.Contains(cover) ? factor : "1";
            var formula = $"IF({answer}=1,{own},IF(OR({answer}=0,{factor}<1),1,NA()))";
            Set(Place.FirstFactor + cover, formula, CellFormat.Factor);
        }
    }

    private string AddCondition(Condition stated, RuleCondition condition)
    {
        string End(bool isGiven, string otherwise) =>
            isGiven ? $"({rates.Address(RateColumn.Value, rowsOfEnds.Dequeue())})" : otherwise;

        row++;
        sheet.Cell(row, (int)Place.Field).Set(stated.Field);
        var given = inputs[condition.Column];
        var value = Set(Place.Value, $"IF(TRIM({given})=\"\",{DefaultOf(condition)},{given})");
        var number = Set(Place.Number, CalculatorFormulas.AsNumber(value));
        (string, string)? bounds =
            stated.Levels.Count > 0
                ? null
                : (End(stated.HasFrom, ConditionFormulas.Lowest), End(stated.HasBelow, ConditionFormulas.Highest));
        return Set(Place.Answer, new ConditionFormulas(condition, lists, value, number).Answer(bounds));
    }

    private string DefaultOf(RuleCondition condition)
    {
        var key = Cells.NameKey(condition.Column);
        if (product.Covers.FirstOrDefault(cover => Cells.NameKey(cover.Plan.Scale?.Column ?? "") == key) is { } scaled)
        {
            return rates.OfCover(scaled.Name).AddressOf(RateSection.Scale, ScaleRows.Entry);
        }

        return condition.Default is null ? "\"\"" : lists.Add([condition.Default]);
    }

    private void Finish()
    {
        sheet.WriteTitle("The rules for the calculator's risk", "1 holds, 0 does not, and 0.5 is not known.");
        var factors = product.Covers.Select(cover => cover.Name.Length > 0 ? $"factor of {cover.Name}" : "factor");
        string[] titles = ["rule", "field", "value", "as a number", "holds", "outcome", .. factors];
        sheet.WriteHeading(HeadingRow, titles);
        sheet.Columns(1, titles.Length).Width = ColumnWidth;
        sheet.Column((int)Place.Rule).Width = 2 * ColumnWidth;
        sheet.Protect();
    }
}
