using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;
using Ratebook.Tables;
using Change = Ratebook.Protos.Rates.V1.Adjustment.ChangeOneofCase;

namespace Ratebook.Rating.Lifecycle;

/// <summary>The adjustments that belong to the whole policy and to no one cover.</summary>
internal static class PolicyAdjustments
{
    public static bool IsOne(Adjustment adjustment) =>
        adjustment.ChangeCase
            is Change.Loadings
                or Change.Currency
                or Change.Rules
                or Change.Renewal
                or Change.Discretion
                or Change.Lookup;

    /// <summary>Changes the tariff, and returns what was done in words.</summary>
    public static string Apply(Tariff tariff, Adjustment adjustment)
    {
        InputException.Unless(
            adjustment.Cover.Length == 0,
            "Loadings, the currency, rules, bounds and lookup tables belong to the whole product, not to one cover.",
            "cover"
        );
        switch (adjustment.ChangeCase)
        {
            case Change.Loadings:
                tariff.Loadings = adjustment.Loadings.Clone();
                return $"Set the loadings to {SpecWriter.Flow(tariff.Loadings)}";
            case Change.Rules:
                return ReplaceRules(tariff, adjustment.Rules);
            case Change.Renewal:
                tariff.Renewal = IsEmpty(adjustment.Renewal) ? null : adjustment.Renewal.Clone();
                return Described("the bounds on renewals", tariff.Renewal);
            case Change.Discretion:
                tariff.Discretion = IsEmpty(adjustment.Discretion) ? null : adjustment.Discretion.Clone();
                return Described("the bounds on an underwriter's change", tariff.Discretion);
            case Change.Lookup:
                return ReplaceLookup(tariff, adjustment.Lookup);
            default:
                tariff.Currency = Currency.Parse(adjustment.Currency).Code;
                return $"Set the currency to {tariff.Currency}";
        }
    }

    /// <summary>Sets all that these adjustments change back to what the tariff's spec says.</summary>
    public static void Reset(Tariff tariff)
    {
        tariff.Loadings = tariff.Spec.Loadings?.Clone();
        tariff.Currency = tariff.Spec.Currency;
        tariff.Derived.Clear();
        PolicyRules.SetFromSpec(tariff);
    }

    /// <summary>Writes what these adjustments have changed into a copy of the tariff's spec.</summary>
    public static void CopyTo(Spec spec, Tariff tariff)
    {
        spec.Currency = tariff.Currency;
        spec.Loadings = tariff.Loadings?.Clone();
        spec.Renewal = tariff.Renewal?.Clone();
        spec.Discretion = tariff.Discretion?.Clone();
        if (tariff.Adjustments.LastOrDefault(adjustment => adjustment.Rules is not null) is { } last)
        {
            spec.Rules.Clear();
            spec.Rules.Add(last.Rules.Rules.Clone());
        }

        foreach (var rule in spec.Factors)
        {
            rule.Lookup = LookupNamed(tariff, rule.Name)?.Lookup.Clone() ?? rule.Lookup;
        }
    }

    /// <summary>Whether a newly fitted tariff has what an adjustment of an earlier one left it with.</summary>
    public static bool IsKept(Adjustment adjustment, Tariff source, Tariff fitted) =>
        adjustment.ChangeCase switch
        {
            Change.Loadings => (fitted.Loadings ?? new()).Equals(source.Loadings ?? new()),
            Change.Rules => fitted.Rules.Equals(source.Rules),
            Change.Renewal => Equals(fitted.Renewal, source.Renewal),
            Change.Discretion => Equals(fitted.Discretion, source.Discretion),
            Change.Lookup => Equals(
                LookupNamed(fitted, adjustment.Lookup.Name),
                LookupNamed(source, adjustment.Lookup.Name)
            ),
            _ => fitted.Currency == source.Currency,
        };

    private static bool IsEmpty(IMessage bounds) => bounds.CalculateSize() == 0;

    private static string Described(string subject, IMessage? bounds) =>
        bounds is null ? $"Removed {subject}" : $"Set {subject} to {SpecWriter.Flow(bounds)}";

    private static DerivedField? LookupNamed(Tariff tariff, string name) =>
        tariff.Derived.FirstOrDefault(field =>
            field.Lookup is not null && Cells.NameKey(field.Name) == Cells.NameKey(name)
        );

    private static string ReplaceRules(Tariff tariff, RuleList list)
    {
        var before = tariff.Rules.ToDictionary(rule => rule.Name);
        PolicyRules.Replace(tariff, list.Rules);
        var differing = tariff
            .Rules.Where(rule => !rule.Equals(before.GetValueOrDefault(rule.Name)))
            .Select(ProductWriter.Rule)
            .ToList();
        var removed = before.Keys.Except(tariff.Rules.Select(rule => rule.Name)).Select(Wording.Quoted).ToList();
        string[] parts =
        [
            $"Set {Wording.Count(tariff.Rules.Count, "rule")}",
            .. differing.Count > 0 ? [$"new or changed: {Wording.List(differing)}"] : Array.Empty<string>(),
            .. removed.Count > 0 ? [$"removed: {Wording.List(removed)}"] : Array.Empty<string>(),
        ];
        return string.Join("; ", parts);
    }

    private static string ReplaceLookup(Tariff tariff, DerivedField given)
    {
        if (LookupNamed(tariff, given.Name) is not { } field || given.Lookup is null)
        {
            var names = tariff
                .Derived.Where(derived => derived.Lookup is not null)
                .Select(derived => derived.Name)
                .ToList();
            var known = names.Count == 0 ? "It has none." : $"Give a table for one of {Wording.List(names)}.";
            throw new InputException($"The tariff has no lookup table {Wording.Quoted(given.Name)}. {known}", "lookup");
        }

        var before = Rows(field.Lookup);
        var after = Rows(given.Lookup);
        field.Lookup = WithDefault(given.Lookup, field.Lookup);
        var added = after.Keys.Count(key => !before.ContainsKey(key));
        var removed = before.Keys.Count(key => !after.ContainsKey(key));
        var changed = after.Count(row => before.TryGetValue(row.Key, out var value) && value != row.Value);
        return $"Replaced the lookup table of {field.Name}: {Wording.Count(added, "key")} added, "
            + $"{Wording.Number(changed)} changed and {Wording.Number(removed)} removed";
    }

    // A new table keeps the default, unless it gives its own. An empty one removes it.
    private static Lookup WithDefault(Lookup given, Lookup before)
    {
        var lookup = given.Clone();
        if (!given.HasDefault && before.HasDefault)
        {
            lookup.Default = before.Default;
        }

        if (lookup.Default.Length == 0)
        {
            lookup.ClearDefault();
        }

        return lookup;
    }

    private static Dictionary<string, string> Rows(Lookup lookup) =>
        lookup
            .Keys.Select(Cells.LevelKey)
            .Zip(lookup.Values.Select(Cells.LevelKey))
            .DistinctBy(row => row.First)
            .ToDictionary();
}
