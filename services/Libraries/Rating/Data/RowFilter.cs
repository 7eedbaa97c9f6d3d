using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>A spec's `policies.where`. A row whose value does not tell, such as an empty age, is left out.</summary>
internal static class RowFilter
{
    private const string Key = "policies.where";

    /// <summary>The factors that the conditions name.</summary>
    public static IEnumerable<FactorRule> FactorsOf(Spec spec) =>
        spec.Policies.Where.Select(condition => FactorOf(spec, condition)).OfType<FactorRule>().Distinct();

    /// <summary>For each row of the table, whether it is used. Null without conditions.</summary>
    public static bool[]? Of(Table given, Spec spec)
    {
        if (spec.Policies.Where.Count == 0)
        {
            return null;
        }

        var table = DerivedColumns.AddTo(given, DerivedColumns.RulesOf(spec));
        var isKept = Enumerable.Repeat(true, table.RowCount).ToArray();
        foreach (var condition in spec.Policies.Where)
        {
            var rule = FactorOf(spec, condition);
            var column = table.Column(rule?.ColumnName() ?? condition.Field);
            var answers = TestOf(condition, rule, column).Holds(column);
            for (var row = 0; row < isKept.Length; row++)
            {
                isKept[row] &= answers[column.CodeAt(row)] == true;
            }
        }

        InputException.Unless(isKept.Contains(true), $"'{Key}' holds for no row of {table.Name}.", Key);
        return isKept;
    }

    private static FactorRule? FactorOf(Spec spec, Condition condition) =>
        spec.Factors.FirstOrDefault(rule => Cells.NameKey(rule.Name) == Cells.NameKey(condition.Field));

    private static RuleCondition TestOf(Condition condition, FactorRule? rule, Column column)
    {
        var test = new RuleCondition { Column = column.Name };
        if (condition.Levels.Count == 0)
        {
            var from = condition.HasFrom ? condition.From : double.NegativeInfinity;
            return test with { Ranges = [(from, condition.HasBelow ? condition.Below : double.PositiveInfinity)] };
        }

        var inFile = column.Levels().Names;
        if (
            condition.Levels is [var only]
            && only.Length > 1
            && !char.IsDigit(only[0])
            && YesOrNo.Read(only) is { } answer
            && inFile.All(name => name == Cells.MissingLevel || YesOrNo.Read(name) is not null)
        )
        {
            return test with { Answer = answer };
        }

        double[] ends = [double.NegativeInfinity, .. rule?.Bands ?? [], double.PositiveInfinity];
        var bands = ends.Length > 2 ? Bands.Names(rule!.Bands).Select(Cells.LevelKey).ToList() : [];
        var groups = (rule?.Groups ?? []).ToLookup(group => Cells.LevelKey(group.Name));
        var keys = condition.Levels.Select(Cells.LevelKey).ToList();
        var known = inFile.Select(Cells.LevelKey).Concat(bands).Concat(groups.Select(group => group.Key)).ToHashSet();
        foreach (var absent in condition.Levels.Where(level => !known.Contains(Cells.LevelKey(level))))
        {
            RequireNoSlip(absent, column, inFile);
        }

        var members = keys.SelectMany(key => groups[key]).SelectMany(group => group.Levels).Select(Cells.LevelKey);
        return test with
        {
            Levels = keys.Concat(members).ToHashSet(),
            Ranges =
            [
                .. keys.Select(key => bands.IndexOf(key))
                    .Where(band => band >= 0)
                    .Select(band => (ends[band], ends[band + 1])),
            ],
        };
    }

    // A level may well be absent from this year's file, but a word that is nearly a level would drop its rows unseen.
    private static void RequireNoSlip(string level, Column column, IReadOnlyList<string> inFile)
    {
        var suggestion = level.Any(char.IsDigit) ? "" : Wording.Suggestion(level, inFile);
        InputException.Unless(
            suggestion.Length == 0,
            $"'{Key}' lists {Wording.Quoted(level)}, which is not a level of {Wording.Quoted(column.Name)}.{suggestion}",
            Key
        );
    }
}
