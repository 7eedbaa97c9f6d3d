using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>A tariff's rules as rows: one for each rule, followed by its covers and its conditions.</summary>
internal static class RuleRows
{
    public static IEnumerable<RateRow> Of(IEnumerable<Rule> rules) => rules.SelectMany(Of);

    private static IEnumerable<RateRow> Of(Rule rule)
    {
        object effect = rule.HasFactor ? rule.Factor : Keyword.Of(rule.Outcome);
        var note = rule.HasFactor ? "Multiplies the risk premium where its conditions all hold" : "";
        yield return new(RateSection.Rule, rule.Name, effect, note) { Reason = rule.Reason };
        foreach (var cover in rule.Covers.DistinctBy(Cells.NameKey))
        {
            yield return new(RateSection.RuleCover, rule.Name, Note: "Only for the covers listed") { Level = cover };
        }

        foreach (var (place, condition) in rule.When.Index())
        {
            var row = new RateRow(RateSection.When, rule.Name) { Level = condition.Field };
            foreach (var level in condition.Levels.DistinctBy(Cells.LevelKey))
            {
                yield return row with
                {
                    SecondLevel = Cells.LevelName(level),
                    Value = ListNumber(rule, place),
                };
            }

            if (condition.HasFrom)
            {
                yield return row with
                {
                    Section = RateSection.WhenFrom,
                    Value = condition.From,
                };
            }

            if (condition.HasBelow)
            {
                yield return row with
                {
                    Section = RateSection.WhenBelow,
                    Value = condition.Below,
                };
            }
        }
    }

    // Two lists for one field must both hold, so they are numbered. Read as one list, either would do.
    private static double? ListNumber(Rule rule, int place)
    {
        var field = Cells.NameKey(rule.When[place].Field);
        bool IsAlike(Condition other) => other.Levels.Count > 0 && Cells.NameKey(other.Field) == field;

        return rule.When.Count(IsAlike) > 1 ? rule.When.Take(place + 1).Count(IsAlike) : null;
    }
}
