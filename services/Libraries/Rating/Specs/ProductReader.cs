using Ratebook.Protos.Spec.V1;

namespace Ratebook.Rating.Specs;

/// <summary>Reads the YAML of rules, options, lookups and scales.</summary>
internal static class ProductReader
{
    public static IEnumerable<Rule> Rules(YamlPart node) => node.Items.Select(Rule);

    public static IEnumerable<Condition> Conditions(YamlPart node) =>
        node.Entries.Select(entry => Condition(entry.Key, entry.Value));

    /// <summary>A list of the amounts on sale, or that list as `options` beside other keys.</summary>
    public static OptionSpec Option(YamlPart node)
    {
        var option = new OptionSpec();
        static double Amount(YamlPart part) => part.Text.ToUpperInvariant() is "NONE" or "UNLIMITED" ? 0 : part.Number;
        void ReadOptions(YamlPart part) => option.Options.Add(part.Items.Select(Amount));

        if (!node.HasKeys)
        {
            ReadOptions(node);
            return option;
        }

        node.Read(
            ("options", ReadOptions),
            ("default", part => option.Default = Amount(part)),
            ("column", part => option.Column = part.Text),
            ("net", part => option.Net = part.Flag)
        );
        return option;
    }

    public static Lookup Lookup(YamlPart node)
    {
        var lookup = new Lookup();
        node.Read(
            ("file", part => lookup.File = part.Text),
            ("key", part => lookup.Key = part.Text),
            ("value", part => lookup.Value = part.Text),
            ("default", part => lookup.Default = part.Text),
            ("table", part => ReadRows(part, lookup))
        );
        if (lookup is { File.Length: > 0, Keys.Count: > 0 })
        {
            throw node.Refuse("takes either a file or a table");
        }

        return lookup;
    }

    public static BonusMalusScale Scale(YamlPart node)
    {
        var scale = new BonusMalusScale();
        node.Read(
            ("levels", part => scale.Levels = part.Whole),
            ("penalty", part => scale.Penalty = part.Whole),
            ("bonus", part => scale.Bonus = AtLeastOne(part)),
            ("transitions", part => scale.Transitions.Add(part.Items.Select(Transition))),
            ("entry", part => scale.Entry = part.Whole),
            ("relativities", part => scale.Relativities.Add(Relativities(part))),
            ("column", part => scale.Column = part.Text)
        );
        return scale;
    }

    // In the message 0 stands for the default of 1, which a stated 0 must not become.
    private static int AtLeastOne(YamlPart node) =>
        node.Whole >= 1 ? node.Whole : throw node.Refuse("must be at least 1. For other moves, list 'transitions'");

    private static IEnumerable<double> Relativities(YamlPart node) =>
        node.IsAuto ? [] : node.Items.Select(item => item.Number);

    private static ScaleTransition Transition(YamlPart node) =>
        new() { Next = { node.Items.Select(item => item.Whole) } };

    private static void ReadRows(YamlPart node, Lookup lookup)
    {
        foreach (var (key, value) in node.Entries)
        {
            lookup.Keys.Add(key);
            lookup.Values.Add(value.Text);
        }
    }

    private static Rule Rule(YamlPart node)
    {
        var rule = new Rule();
        node.Read(
            ("name", part => rule.Name = part.Text),
            ("when", part => rule.When.Add(Conditions(part))),
            ("factor", part => rule.Factor = Factor(part)),
            ("outcome", part => rule.Outcome = part.Text),
            ("reason", part => rule.Reason = part.Text),
            ("covers", part => rule.Covers.Add(part.Texts))
        );
        return rule;
    }

    // Read as a number, 10% would take nine tenths off the premium.
    private static double Factor(YamlPart node) =>
        node.Text.EndsWith('%')
            ? throw node.Refuse("multiplies the premium, and takes no % sign: 0.9 is a discount of 10 %")
            : node.Number;

    private static Condition Condition(string field, YamlPart node)
    {
        var condition = new Condition { Field = field };
        if (node.HasKeys)
        {
            node.Read(("from", part => condition.From = part.Number), ("below", part => condition.Below = part.Number));
        }
        else
        {
            condition.Levels.Add(node.Texts);
        }

        return condition;
    }
}
