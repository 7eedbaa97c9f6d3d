using ClosedXML.Excel;
using Ratebook.Pricing;
using Ratebook.Quotation;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// The calculator of a whole product. It has the inputs and the way to the total, and takes each cover's premium and
/// the rules from sheets of their own. It follows <see cref="ProductPlan.Price"/>.
/// </summary>
internal sealed class ProductCalculator
{
    private readonly XLWorkbook book;
    private readonly CheckedProduct product;
    private readonly RatesSheet rates;
    private readonly CalculatorLines lines;
    private readonly StackedLists lists;
    private readonly ProductInputs inputs;
    private readonly RulesSheet? rules;

    private ProductCalculator(XLWorkbook book, CheckedProduct product, RatesSheet rates)
    {
        this.book = book;
        this.product = product;
        this.rates = rates;
        lines = new CalculatorLines(CalculatorSheet.AddSheet(book, product.Message));
        lists = new StackedLists(book);
        inputs = new ProductInputs(product, lines, rates, lists);
        rules = product.Plan.Rules.IsEmpty ? null : new RulesSheet(book, product, rates, inputs, lists);
    }

    public static void Write(XLWorkbook book, CheckedProduct product, RatesSheet rates) =>
        new ProductCalculator(book, product, rates).AddPrice();

    private void AddPrice()
    {
        AddRules();
        var premiums = AddCovers();
        lines.AddHeading(
            product.Plan.Renewal is null ? ["Price", "Running total"] : ["Price", "Running total", "For a whole year"]
        );
        var isCurrent = TableGuard.IsUnchanged(rates, lists);
        lines.Add(
            "The calculator fits the rate table",
            $"IF({isCurrent},\"yes\",\"no: export again\")",
            CellFormat.General
        );

        // A cover that is not held is 0, and a risk needs at least one.
        var sum = $"({string.Join('+', premiums)})";
        var total = AddAmount("Risk premium", $"IF({isCurrent},IF({sum}>0,{sum},NA()),NA())");
        if (rules is not null)
        {
            var ruled = premiums.Select((premium, cover) => $"{premium}*{rules.FactorOf(cover)}");
            total = AddAmount("With rules", $"IF(ISERROR({total}),NA(),{string.Join('+', ruled)})");
        }

        if (product.Plan.Discretion is not null)
        {
            total = AddAmount("With the underwriter's change", $"{total}*{UnderwritersFactor()}");
        }

        total = AddLoadings(total);
        lines.AddResult("Total", total);
        lines.Add("Outcome", $"IF({isCurrent},{OutcomeOf(total)},NA())", CellFormat.General);
        lines.Style.Font.Bold = true;
        lines.Finish();
    }

    /// <summary>A declined risk has no price, not even in part.</summary>
    private string UnlessDeclined(string formula) =>
        rules is null ? formula : $"IF({rules.Any(Outcome.Decline)},\"\",{formula})";

    private string AddAmount(string label, string formula) =>
        lines.Add(label, UnlessDeclined(formula), CellFormat.Money);

    private string OutcomeOf(string total)
    {
        string Unless(Outcome outcome, string otherwise) =>
            rules is null ? otherwise : $"IF({rules.Any(outcome)},\"{outcome.Word()}\",{otherwise})";

        var ofPricedRisk = Unless(Outcome.Refer, $"\"{Outcome.Accept.Word()}\"");
        return Unless(Outcome.Decline, $"IF(ISERROR({total}),NA(),{ofPricedRisk})");
    }

    private void AddRules()
    {
        if (rules is null)
        {
            return;
        }

        lines.AddHeading("Rules", "Holds", "Effect");
        foreach (var (rule, answer) in product.Plan.Rules.Zip(rules.Answers))
        {
            lines.Add(rule.Name, $"IF({answer}=1,\"yes\",IF({answer}=0,\"no\",\"not known\"))", CellFormat.General);
            lines.SetWorking($"IF({answer}=1,{rates.AddressOf(RateSection.Rule, rule.Name)},\"\")", CellFormat.General);
        }
    }

    /// <summary>Returns the cell with each cover's risk premium.</summary>
    private List<string> AddCovers()
    {
        lines.AddHeading("Covers", "Risk premium", "Pure premium");
        List<string> premiums = [];
        foreach (var (cover, given) in product.Covers.Zip(inputs.Covers))
        {
            string IfHeld(string cell, string otherwise) =>
                cover.Held.Length == 0
                    ? cell
                    : $"IF({CalculatorFormulas.Answer(inputs[cover.Held])}=1,{cell},{otherwise})";

            var cells = CalculatorSheet.WriteCover(book, cover, given.Rates, given);
            var label = product.HasCovers ? $"{cover.Label} (sheet Cover{given.Number})" : "See the sheet Cover1";
            premiums.Add(AddAmount(label, IfHeld(cells.RiskPremium, "0")));
            lines.SetWorking(UnlessDeclined(IfHeld(cells.Pure, "0")), CellFormat.Money);
            if (cells.NextLevel is { } next)
            {
                lines.Add("  next level without claims", UnlessDeclined(IfHeld(next, "\"\"")), CellFormat.General);
            }
        }

        return premiums;
    }

    private string UnderwritersFactor()
    {
        var change = inputs[TablePolicyTerms.DiscretionColumn];
        var min = rates.AddressOf(RateSection.Discretion, BoundRows.Min);
        var max = rates.AddressOf(RateSection.Discretion, BoundRows.Max);
        var hasReason = $"TRIM({inputs[TablePolicyTerms.ReasonColumn]})<>\"\"";
        var isAllowed = $"AND(ISNUMBER({change}),{change}>={min},{change}<={max},{hasReason})";
        return $"IF(OR({change}=\"\",{change}=0),1,IF({isAllowed},1+{change},NA()))";
    }

    private string AddLoadings(string riskPremium)
    {
        var total = riskPremium;
        var annual = product.Plan.Renewal is null ? null : SetAnnual($"{riskPremium}/{inputs.Years}");
        foreach (var loading in Loading.All)
        {
            total = AddAmount($"With {loading.Label}", CalculatorFormulas.AfterLoading(loading, total, rates));
            annual = annual is null ? null : SetAnnual(CalculatorFormulas.AfterLoading(loading, annual, rates));
        }

        return annual is null ? total : AddRenewal(total, annual);
    }

    private string SetAnnual(string formula, int? row = null) =>
        lines.SetWorking(UnlessDeclined(formula), CellFormat.Money, row);

    // Last year's premium is for a year, so a shorter term moves by the same share as a whole year would.
    private string AddRenewal(string total, string annual)
    {
        var previous = inputs[product.Message.Renewal.Previous];
        var within = annual;
        if (rates.FindValue(RateSection.Renewal, BoundRows.Min) is { } min)
        {
            within = $"MAX({within},{previous}*(1+{min}))";
        }

        if (rates.FindValue(RateSection.Renewal, BoundRows.Max) is { } max)
        {
            within = $"MIN({within},{previous}*(1+{max}))";
        }

        var bounded = SetAnnual($"IF({previous}=\"\",{annual},IF(N({previous})>0,{within},NA()))", lines.Row + 1);
        var fromMinimum = Loading.All.SkipWhile(loading => loading.Method != LoadingMethod.Minimum);
        var lowest = fromMinimum.Aggregate("0", (sum, loading) =>
            $"({CalculatorFormulas.AfterLoading(loading, sum, rates)})"
        );
        return AddAmount("Within the bounds on renewals", $"MAX({bounded}*{total}/{annual},{lowest})");
    }
}
