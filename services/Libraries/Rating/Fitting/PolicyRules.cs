using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Fitting;

/// <summary>Gives a tariff its rules, and the derived fields that they and its rates read.</summary>
internal static class PolicyRules
{
    public static void SetFromSpec(Tariff tariff)
    {
        tariff.Renewal = tariff.Spec.Renewal?.Clone();
        tariff.Discretion = tariff.Spec.Discretion?.Clone();
        Replace(tariff, tariff.Spec.Rules);
    }

    public static void Replace(Tariff tariff, IEnumerable<Rule> rules)
    {
        List<Rule> copies = [.. rules.Select(rule => rule.Clone())];
        foreach (var rule in copies)
        {
            foreach (var condition in rule.When)
            {
                SpellOut(tariff, rule, condition);
            }
        }

        tariff.Rules.Clear();
        tariff.Rules.Add(copies);
        AddDerived(tariff, tariff.Spec);
    }

    /// <summary>Adds those of a spec's derived factors that the tariff reads and does not have yet.</summary>
    public static void AddDerived(Tariff tariff, Spec? spec)
    {
        var ofRules = tariff.Rules.SelectMany(rule => rule.When).Select(condition => condition.Field);
        var read = tariff
            .AllFields()
            .Select(field => field.ColumnName())
            .Concat(ofRules)
            .Select(Cells.NameKey)
            .ToHashSet();
        read.ExceptWith(tariff.Derived.Select(field => Cells.NameKey(field.Name)));
        var needed = spec?.Factors.Where(rule => rule.IsDerived() && read.Contains(Cells.NameKey(rule.Name))) ?? [];
        tariff.Derived.Add(needed.Select(rule => rule.ToDerivedField()));
    }

    // A factor that no model uses is no field of the tariff, so a condition on it must name its column and values.
    private static void SpellOut(Tariff tariff, Rule rule, Condition condition)
    {
        bool IsNamed(string name) => Cells.NameKey(name) == Cells.NameKey(condition.Field);

        var factor = tariff.Spec?.Factors.FirstOrDefault(declared => IsNamed(declared.Name));
        if (factor is null || tariff.AllFields().Any(field => IsNamed(field.Name)))
        {
            return;
        }

        var bands = factor.Bands.Count > 0 ? Bands.Names(factor.Bands).Select(Cells.LevelKey) : [];
        rule.Require(
            !condition.Levels.Select(Cells.LevelKey).Intersect(bands).Any(),
            $"names a band of {Wording.Quoted(factor.Name)}, which no model uses. Give a range, as {{from: 18, below: 25}}"
        );
        var groups = factor.Groups.ToLookup(group => Cells.LevelKey(group.Name));
        var members = condition
            .Levels.SelectMany(level => groups[Cells.LevelKey(level)])
            .SelectMany(group => group.Levels)
            .ToList();
        var others = condition.Levels.Where(level => !groups.Contains(Cells.LevelKey(level))).ToList();
        condition.Field = factor.ColumnName();
        condition.Levels.Clear();
        condition.Levels.Add([.. others, .. members]);
    }
}
