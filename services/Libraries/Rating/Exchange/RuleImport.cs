using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>Reads the rules of a rate table, and checks each row against the product that the other rows make.</summary>
internal sealed class RuleImport(CheckedProduct product)
{
    private readonly ConditionReader reader = new(product.Message, product.Covers, product.Derivations);
    private readonly List<string> covers = [.. product.Message.Covers.Select(cover => cover.Name)];

    public static List<Rule> Read(CheckedProduct product, List<RateLine> lines)
    {
        var declarations = lines.FindAll(line => line.Section == RateSection.Rule);
        var details = lines.Where(IsDetail).ToLookup(KeyOf);
        HashSet<string> declared = [];
        if (declarations.Find(line => !declared.Add(KeyOf(line))) is { } repeated)
        {
            throw repeated.Refuse($"the rule {Wording.Quoted(repeated.Name)} is there twice");
        }

        // A misspelt name would leave its rule without that condition.
        if (details.FirstOrDefault(own => !declared.Contains(own.Key))?.First() is { } stray)
        {
            throw stray.Unknown("a rule", stray.Name, declarations.Select(line => line.Name));
        }

        var import = new RuleImport(product);
        return declarations.ConvertAll(line => import.ReadRule(line, details[KeyOf(line)]));
    }

    private static string KeyOf(RateLine line) => Cells.NameKey(line.Name);

    private static bool IsDetail(RateLine line) =>
        line.Section is RateSection.RuleCover or RateSection.When or RateSection.WhenFrom or RateSection.WhenBelow;

    private static void ReadEffect(Rule rule, RateLine line)
    {
        var text = line.Required(RateColumn.Value, $"a factor, '{RuleChecks.Refer}' or '{RuleChecks.Decline}'");
        if (char.IsLetter(text[0]))
        {
            rule.Outcome = line.Word(RuleChecks.Refer, RuleChecks.Decline);
            return;
        }

        // Read as a number, 10% would take nine tenths off the premium.
        if (text.EndsWith('%'))
        {
            throw line.Refuse("a rule's factor takes no % sign: 0.9 is a discount of 10 %");
        }

        rule.Factor = line.Value;
    }

    /// <summary>The rule's condition on a field that still has room for a row, or else a new one.</summary>
    private static Condition ConditionFor(Rule rule, string field, Func<Condition, bool> hasRoom)
    {
        var condition = rule.When.LastOrDefault(own =>
            Cells.NameKey(own.Field) == Cells.NameKey(field) && hasRoom(own)
        );
        if (condition is null)
        {
            condition = new Condition { Field = field };
            rule.When.Add(condition);
        }

        return condition;
    }

    private Rule ReadRule(RateLine declaration, IEnumerable<RateLine> details)
    {
        var rule = new Rule { Name = declaration.Name, Reason = declaration.Text(RateColumn.Reason) };
        ReadEffect(rule, declaration);
        var numberOfList = new Dictionary<Condition, double>(ReferenceEqualityComparer.Instance);
        foreach (var line in details)
        {
            if (line.Section == RateSection.RuleCover)
            {
                AddCover(rule, line);
            }
            else if (line.Section == RateSection.When)
            {
                AddLevel(rule, line, numberOfList);
            }
            else
            {
                AddBound(rule, line);
            }
        }

        declaration.Check(() => RuleChecks.Read([rule], covers));
        foreach (var condition in rule.When)
        {
            CheckCondition(rule, condition, details);
        }

        return rule;
    }

    private void AddCover(Rule rule, RateLine line)
    {
        var name = line.Required(RateColumn.Level, "the name of a cover");
        var cover = product.Message.FindCover(name) ?? throw line.Unknown("a cover", name, covers);
        rule.Covers.Add(cover.Name);
    }

    private static void AddLevel(Rule rule, RateLine line, Dictionary<Condition, double> numberOfList)
    {
        var number = line.Number(RateColumn.Value) ?? 1;
        var condition = ConditionFor(rule, FieldOf(line), own =>
            numberOfList.GetValueOrDefault(own, double.NaN) == number
        );
        numberOfList[condition] = number;
        condition.Levels.Add(line.Required(RateColumn.SecondLevel, "a level of its field"));
    }

    private static void AddBound(Rule rule, RateLine line)
    {
        var isFrom = line.Section == RateSection.WhenFrom;
        var condition = ConditionFor(rule, FieldOf(line), own =>
            own.Levels.Count == 0 && !(isFrom ? own.HasFrom : own.HasBelow)
        );
        if (isFrom)
        {
            condition.From = line.Value;
        }
        else
        {
            condition.Below = line.Value;
        }
    }

    private static string FieldOf(RateLine line) => line.Required(RateColumn.Level, "the name of a field or column");

    private void CheckCondition(Rule rule, Condition condition, IEnumerable<RateLine> details)
    {
        try
        {
            reader.Read(rule, condition);
        }
        catch (InputException refusal)
        {
            // A list is checked as a whole, which is quick. Only a faulty one is gone through to find the row.
            var lines = details.Where(line => Cells.NameKey(FieldOf(line)) == Cells.NameKey(condition.Field)).ToList();
            foreach (var line in lines.Where(line => line.Section == RateSection.When))
            {
                var single = new Condition { Field = condition.Field, Levels = { line.Text(RateColumn.SecondLevel) } };
                line.Check(() => reader.Read(rule, single));
            }

            throw lines[^1].Refuse(refusal.Message);
        }
    }
}
