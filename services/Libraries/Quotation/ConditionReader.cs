using System.Globalization;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>
/// Relates a rule's conditions to a tariff's fields. A group or band becomes the values in it, and a level that no risk
/// could have is refused, since its rule would never hold and nobody would notice.
/// </summary>
internal sealed class ConditionReader(Tariff tariff, IReadOnlyList<CheckedCover> covers, Derivations derivations)
{
    private readonly List<RatingField> fields = [.. tariff.AllFields()];

    public RuleCondition Read(Rule rule, Condition condition)
    {
        var column = ColumnOf(rule, condition.Field);
        var readers = fields.FindAll(field => field.Reads(column) && field.OtherLevel.Length == 0);
        var bands = readers.SelectMany(BandsOf).DistinctBy(band => band.Key).ToDictionary();
        var result = new RuleCondition
        {
            Column = readers.FirstOrDefault()?.ColumnName() ?? column,
            Bands = bands,
            Default = DefaultOf(column),
        };
        if (condition.Levels.Count > 0)
        {
            return WithLevels(result, rule, condition, readers);
        }

        var known = KnownValues(column, readers);
        rule.Require(
            known is null || known.Exists(value => double.IsFinite(NumberIn(value))),
            $"gives a range for {Wording.Quoted(condition.Field)}, whose values are no numbers"
        );
        var from = condition.HasFrom ? condition.From : double.NegativeInfinity;
        var below = condition.HasBelow ? condition.Below : double.PositiveInfinity;
        return result with { Ranges = [(from, below)] };
    }

    private static double NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    private static IEnumerable<KeyValuePair<string, (double From, double Below)>> BandsOf(RatingField field)
    {
        if (field.Option is { } option)
        {
            var none = option.Kind == OptionChoice.Limit ? double.MaxValue : 0;
            return OptionChoice.WordsForNone.Select(word => KeyValuePair.Create(word, (none, Math.BitIncrement(none))));
        }

        double[] ends = [double.NegativeInfinity, .. field.Bands, double.PositiveInfinity];
        var names = field.Kind == FieldKind.Banded ? Bands.Names(field.Bands) : [];
        return names.Select((name, band) => KeyValuePair.Create(Cells.LevelKey(name), (ends[band], ends[band + 1])));
    }

    private static bool? AnswerOf(Condition condition) =>
        condition.Levels.Select(Cells.NameKey).Distinct().ToList() switch
        {
            ["YES" or "TRUE"] => true,
            ["NO" or "FALSE"] => false,
            _ => null,
        };

    // A cover's name stands for the column that says whether it is held.
    private string ColumnOf(Rule rule, string name)
    {
        var named = fields.Where(field => Cells.NameKey(field.Name) == Cells.NameKey(name));
        List<string> columns = [.. named.Select(field => field.ColumnName()).DistinctBy(Cells.NameKey)];
        rule.Require(
            columns.Count <= 1 || columns.Exists(column => Cells.NameKey(column) == Cells.NameKey(name)),
            $"reads {Wording.Quoted(name)}, which several covers have. Name its column: {Wording.List(columns)}"
        );
        if (columns is [var only])
        {
            return only;
        }

        return columns.Count == 0 && tariff.FindCover(name) is { Held: not "" and var held } ? held : name;
    }

    private RuleCondition WithLevels(RuleCondition result, Rule rule, Condition condition, List<RatingField> readers)
    {
        var known = KnownValues(result.Column, readers);
        var isYesOrNo = known?.TrueForAll(value => YesOrNo.OrNo(value) is not null) ?? true;
        if (isYesOrNo && AnswerOf(condition) is { } answer)
        {
            return result with { Answer = answer };
        }

        var knownKeys = known?.Select(Cells.LevelKey).ToHashSet();

        // An amount may be written in many ways, so an option is compared as a number.
        var isOption = readers.Exists(field => field.Option is not null);
        var isNumber =
            isOption
            || readers.Exists(field => field.Kind != FieldKind.Categorical)
            || derivations.Find(result.Column) is YearsBetween;
        var groups = readers.SelectMany(field => field.Groups).ToLookup(group => Cells.LevelKey(group.Name));
        HashSet<string> levels = [];
        List<(double, double)> ranges = [];
        foreach (var level in condition.Levels)
        {
            var key = Cells.LevelKey(level);
            var number = NumberIn(key);
            if (result.Bands.TryGetValue(key, out var band))
            {
                ranges.Add(band);
            }
            else if (isNumber && double.IsFinite(number))
            {
                RequireKnown(rule, condition, level, isOption && knownKeys?.Contains(key) == false ? known : null);
                ranges.Add((number, Math.BitIncrement(number)));
            }
            else
            {
                rule.Require(
                    !isNumber || key == Cells.MissingLevel || knownKeys?.Contains(key) == true,
                    $"lists {Wording.Quoted(level)}, which is no number and no band of {Wording.Quoted(condition.Field)}. "
                        + "Give a range, as {from: 18, below: 25}"
                );
                RequireKnown(rule, condition, level, knownKeys?.Contains(key) == false ? known : null);
                levels.UnionWith([key, .. groups[key].SelectMany(group => group.Levels).Select(Cells.LevelKey)]);
            }
        }

        var touched = GroupsWithAny(levels, readers);
        return result with
        {
            Levels = levels.Union(touched.Where(group => group.IsWhole).Select(group => group.Key)).ToHashSet(),
            PartGroups = touched.Where(group => !group.IsWhole).Select(group => group.Key).ToHashSet(),
            Ranges = [.. ranges],
        };
    }

    /// <summary>A risk may give a group's name in place of a member, unless that name is also a member of some group.</summary>
    private static List<(string Key, bool IsWhole)> GroupsWithAny(HashSet<string> levels, List<RatingField> readers)
    {
        var groups = readers.SelectMany(field => field.Groups).ToList();
        var members = groups.SelectMany(group => group.Levels).Select(Cells.LevelKey).ToHashSet();
        bool IsListed(string member) => levels.Contains(Cells.LevelKey(member));

        return
        [
            .. groups
                .Where(group => !members.Contains(Cells.LevelKey(group.Name)) && group.Levels.Any(IsListed))
                .Select(group => (Cells.LevelKey(group.Name), group.Levels.All(IsListed))),
        ];
    }

    // A risk may well be declined for a value that has no rate, but one that is nearly a known value is a slip.
    private static void RequireKnown(Rule rule, Condition condition, string level, List<string>? knownInstead)
    {
        if (knownInstead is null)
        {
            return;
        }

        var suggestion = Wording.Suggestion(level, knownInstead);
        if (suggestion.Length > 0 || Cells.NameKey(rule.Outcome) != "DECLINE")
        {
            throw rule.Fault(
                $"lists {Wording.Quoted(level)}, which is not a level of {Wording.Quoted(condition.Field)}.{suggestion} "
                    + $"Known levels: {Wording.List(knownInstead)}"
            );
        }
    }

    /// <summary>All values that a column can have in a quote; null if the tariff does not list them.</summary>
    private List<string>? KnownValues(string column, List<RatingField> readers)
    {
        var categorical = readers.FindAll(field => field is { Kind: FieldKind.Categorical, Fallback: null });
        var ofLookup = (derivations.Find(column) as LookupDerivation)?.Values ?? [];
        List<string> values = [.. categorical.SelectMany(OtherLevels.ValuesOf).Concat(ofLookup).Distinct()];
        return values.Count > 0 ? values : null;
    }

    private string? DefaultOf(string column)
    {
        bool IsColumn(string name) => Cells.NameKey(name) == Cells.NameKey(column);

        foreach (var rates in covers.Select(cover => cover.Rates))
        {
            if (rates.HistoryColumns.Any(names => IsColumn(names.Years) || IsColumn(names.Claims)))
            {
                return "0";
            }

            if (rates.Plan.Scale is { } scale && IsColumn(scale.Column))
            {
                return scale.Entry.ToString(CultureInfo.InvariantCulture);
            }
        }

        return fields.Find(field => field.Option is { Default: not "" } && field.Reads(column))?.Option.Default;
    }
}
