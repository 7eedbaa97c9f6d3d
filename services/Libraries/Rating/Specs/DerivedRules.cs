using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>The factors that follow from what a customer gives: `lookup` and `years_between`.</summary>
internal static class DerivedRules
{
    /// <summary>The columns of the file that a factor reads.</summary>
    public static string[] Inputs(this FactorRule rule) =>
        rule.YearsBetween.Count > 0 ? [.. rule.YearsBetween] : [rule.From.Length > 0 ? rule.From : rule.Name];

    public static DerivedField ToDerivedField(this FactorRule rule) =>
        new()
        {
            Name = rule.Name,
            Columns = { rule.Inputs() },
            Lookup = rule.Lookup,
        };

    public static void Check(FactorRule rule, PolicyColumns policies)
    {
        if (!rule.IsDerived())
        {
            return;
        }

        var key = $"factors.{rule.Name}.{(rule.Lookup is null ? "years_between" : "lookup")}";
        InputException.Unless(
            rule.LinkColumns().Length == 0,
            $"'{key}' cannot go with 'near' or 'parent'. Give those to a factor on the column itself.",
            key
        );
        if (rule.YearsBetween.Count == 0)
        {
            InputException.Unless(
                rule.Lookup is { File.Length: > 0 } or { Keys.Count: > 0 },
                $"'{key}' needs a 'file', or its rows as a 'table'.",
                key
            );
            return;
        }

        var columns = rule.YearsBetween.Select(Cells.NameKey).Where(name => name.Length > 0).Distinct();
        InputException.Unless(
            rule is { YearsBetween.Count: 2, Lookup: null, From: "" } && columns.Count() == 2,
            $"'factors.{rule.Name}.years_between' needs two columns of dates, as in [birth_date, start_date], "
                + "and takes no 'from' or 'lookup'.",
            key
        );

        // An age at the start of cover is a year higher at each renewal.
        rule.Advances |= YearsBetween.NamesTheStart(rule.YearsBetween[1], policies.Start);
    }
}
