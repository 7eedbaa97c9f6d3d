using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Answers the conditions of a product's rules for the rows of a table. Each distinct text is tested once.</summary>
internal sealed class TableRules
{
    private readonly CheckedProduct product;
    private readonly Table table;
    private readonly Source[][] sources;

    public TableRules(CheckedProduct product, Table given)
    {
        this.product = product;
        table = product.Derivations.AddTo(given, RowsAre.Quotes);
        sources = [.. product.Rules.Rules.Select(rule => rule.Conditions.Select(SourceOf).ToArray())];
    }

    public RuleMatches Match(int row) => sources.Length == 0 ? default : product.Rules.Match(new Row(this, row));

    /// <summary>Whether the table has all that a rule reads.</summary>
    public bool CanTest(int rule) =>
        sources[rule].All(source => source.Column is not null || source.Answers[0] is not null);

    public string Problem(OpenCondition open, int row)
    {
        var condition = product.Rules.ConditionOf(open);
        var text = sources[open.Rule][open.Condition].Column?.Text(row);
        return condition.Problem(
            product.Plan.Rules[open.Rule].Name,
            text,
            product.Derivations.InputsOf(condition.Column)
        );
    }

    /// <summary>A check for each rule that some row may leave open, and be priced without.</summary>
    public IEnumerable<RowCheck> Checks(bool discountsOnly)
    {
        foreach (var (place, rule) in product.Rules.Rules.Index())
        {
            var undecided = Array.FindIndex(sources[place], source => source.Answers.Contains(null));
            if (undecided >= 0 && (rule.Effect.IsDiscount || !discountsOnly))
            {
                var condition = rule.Conditions[undecided];
                var problem = condition.Problem(
                    rule.Effect.Name,
                    text: null,
                    product.Derivations.InputsOf(condition.Column)
                );
                yield return new RowCheck(RuleBook.NotApplied(problem), row => IsOpen(place, row), rule.Effect.Name);
            }
        }
    }

    private bool IsOpen(int rule, int row) => product.Rules.Test(new Row(this, row), rule).Holds is null;

    private Source SourceOf(RuleCondition condition)
    {
        var derivation = product.Derivations.Find(condition.Column);
        var isGiven = product.Derivations.InputsOf(condition.Column).All(name => IsGiven(name, derivation));
        var column = isGiven ? table.Column(condition.Column) : null;
        return new Source(column, column is null ? [condition.Holds(given: null, "")] : condition.Holds(column));
    }

    private bool IsGiven(string name, Derivation? derivation)
    {
        var isStart = derivation is YearsBetween { EndsOnStartDate: true } && name == derivation.Columns[1];
        return table.AsRead.Find(name) is not null
            || (isStart && table.AsRead.Find(DateColumns.Standard.Start) is not null);
    }

    /// <param name="Column">Null if the table lacks it, and then there is one answer for all rows.</param>
    /// <param name="Answers">By the column's codes.</param>
    private sealed record Source(Column? Column, bool?[] Answers);

    private readonly record struct Row(TableRules Rules, int Number) : IRuleAnswers
    {
        public bool? Holds(int rule, int condition)
        {
            var source = Rules.sources[rule][condition];
            return source.Answers[source.Column?.CodeAt(Number) ?? 0];
        }
    }
}
