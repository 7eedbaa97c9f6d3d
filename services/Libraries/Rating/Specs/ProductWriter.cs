using Ratebook.Protos.Spec.V1;
using static Ratebook.Rating.Specs.SpecWriter;

namespace Ratebook.Rating.Specs;

/// <summary>Writes what <see cref="ProductReader"/> reads.</summary>
internal static class ProductWriter
{
    public static string Rule(Rule rule)
    {
        string[] when = rule.When.Count > 0 ? [$"when: {Conditions(rule.When)}"] : [];
        return Map([.. Pairs(rule, "name"), .. when, .. Pairs(rule, "factor", "outcome", "reason", "covers")]);
    }

    public static string Conditions(IEnumerable<Condition> conditions) =>
        Map(conditions.Select(condition => $"{Scalar(condition.Field)}: {Test(condition)}"));

    public static string Option(OptionSpec option, string kind)
    {
        string Level(double amount) => OptionRules.LevelOf(amount, kind);

        string[] chosen = option.HasDefault ? [$"default: {Level(option.Default)}"] : [];
        var amounts = string.Join(", ", option.Options.Select(Level));
        return Map([$"options: [{amounts}]", .. chosen, .. Pairs(option, "column", "net")]);
    }

    /// <summary>The rows of a table that came from a file stay in that file.</summary>
    public static string Lookup(Lookup lookup)
    {
        var pairs = Pairs(lookup, "file", "key", "value", "default");
        if (lookup.File.Length == 0)
        {
            var rows = lookup.Keys.Zip(lookup.Values, (key, value) => $"{Scalar(key)}: {Scalar(value)}");
            pairs.Add($"table: {Map(rows)}");
        }

        return Map(pairs);
    }

    public static string Scale(BonusMalusScale scale)
    {
        var pairs = Pairs(scale, "levels", "penalty", "bonus");
        if (scale.Transitions.Count > 0)
        {
            pairs.Add($"transitions: {Value(scale.Transitions.Select(transition => transition.Next).ToList())}");
        }

        return Map([.. pairs, .. Pairs(scale, "entry", "relativities", "column")]);
    }

    private static string Test(Condition condition) =>
        condition.Levels.Count > 0 ? Value(condition.Levels) : Map(Pairs(condition, "from", "below"));
}
