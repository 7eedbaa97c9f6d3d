using System.Globalization;
using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Answers the conditions of a product's rules for a single quote.</summary>
internal sealed record QuoteRules(CheckedProduct Product, QuoteInput Input, RiskTexts Texts) : IRuleAnswers
{
    /// <summary>Set to look ahead: ages are then so much higher, and this is the first cover's record.</summary>
    public (double YearsLater, Pricing.Risk? First)? Renewal { get; init; }

    public bool? Holds(int rule, int condition)
    {
        var test = Product.Rules.Rules[rule].Conditions[condition];
        var text = Renewal is null ? TextOf(test.Column) : TextAtRenewal(test.Column);
        return test.Holds(text, Texts.DecimalMark);
    }

    /// <summary>Refuses the risk, or warns, for each rule that it leaves open.</summary>
    public void Settle(IEnumerable<OpenCondition> openConditions)
    {
        foreach (var open in openConditions)
        {
            var condition = Product.Rules.ConditionOf(open);
            var inputs = Product.Derivations.InputsOf(condition.Column);
            var problem = condition.Problem(Product.Plan.Rules[open.Rule].Name, TextOf(condition.Column), inputs);
            if (Product.Rules.Refuses(open))
            {
                throw new InputException(problem, $"risk.{inputs[0]}");
            }

            Texts.Warn(RuleBook.NotApplied(problem));
        }
    }

    // The text is read again with the request's decimal mark, so it is written with that mark.
    private string Text(double number)
    {
        var text = number.ToString("0.####", CultureInfo.InvariantCulture);
        return Cells.NameKey(Texts.DecimalMark) is "COMMA" or "," ? text.Replace('.', ',') : text;
    }

    private string? TextOf(string column) =>
        (Input.History is { } history ? OfRecord(column, history.Years, history.Claims) : null)
        ?? Texts.ValueOf(column, Product.Derivations);

    private string? OfRecord(string column, double years, double claims)
    {
        foreach (var names in Product.Covers[0].Rates.HistoryColumns)
        {
            if (column.Equals(names.Years, StringComparison.OrdinalIgnoreCase))
            {
                return Text(years);
            }

            if (column.Equals(names.Claims, StringComparison.OrdinalIgnoreCase))
            {
                return Text(claims);
            }
        }

        return null;
    }

    private string? TextAtRenewal(string column)
    {
        var (yearsLater, first) = Renewal.GetValueOrDefault();
        if (first is { } risk && OfRecord(column, risk.History.Years, risk.History.Claims) is { } ofRecord)
        {
            return ofRecord;
        }

        var scaleColumn = Product.Covers[0].Plan.Scale?.Column;
        if (first?.ScaleLevel is { } level && column.Equals(scaleColumn, StringComparison.OrdinalIgnoreCase))
        {
            return Text(level);
        }

        var text = TextOf(column);
        var advances =
            Product.Derivations.Find(column) is YearsBetween { EndsOnStartDate: true }
            || Product.Message.AllFields().Any(field => field.Advances && field.Reads(column));
        return advances && double.TryParse(Cells.LevelKey(text ?? ""), CultureInfo.InvariantCulture, out var number)
            ? Text(number + yearsLater)
            : text;
    }
}
