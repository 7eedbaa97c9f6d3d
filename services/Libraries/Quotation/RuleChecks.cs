using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>What rules and bounds must satisfy by themselves, in a spec and in a tariff alike.</summary>
internal static class RuleChecks
{
    public const string Accept = "accept";
    public const string Refer = "refer";
    public const string Decline = "decline";

    /// <summary>A larger bound is a percentage without its sign.</summary>
    public const double MaxChange = 5;

    private const int MaxRules = 1000;
    private const int MaxConditions = 100;
    private const int MaxTextLength = 200;
    private const double MaxFactor = 100;

    public static string Word(this Outcome outcome) =>
        outcome switch
        {
            Outcome.Refer => Refer,
            Outcome.Decline => Decline,
            _ => Accept,
        };

    /// <summary>Checks rules, and returns what each does.</summary>
    public static PricingRule[] Read(IList<Rule> rules, IReadOnlyList<string> covers)
    {
        InputException.Unless(rules.Count <= MaxRules, $"'rules' is past the limit of {MaxRules} rules.", "rules");
        HashSet<string> names = [];
        foreach (var (index, rule) in rules.Index())
        {
            InputException.Unless(
                rule.Name.Trim().Length > 0 && IsShortLine(rule.Name),
                $"Rule {index + 1} needs a name, of at most {MaxTextLength} characters on one line.",
                "rules"
            );
            rule.Require(names.Add(Cells.NameKey(rule.Name)), "has the name of an earlier rule");
        }

        return [.. rules.Select(rule => Read(rule, covers))];
    }

    /// <summary>Null without bounds.</summary>
    public static ChangeBounds? Read(RenewalBounds? bounds)
    {
        if (bounds is null)
        {
            return null;
        }

        InputException.Unless(
            Cells.NameKey(bounds.Previous).Length > 0,
            "'renewal' needs 'previous', the column of last year's premium.",
            "renewal.previous"
        );
        var min = bounds.HasMin ? bounds.Min : -1;
        var max = bounds.HasMax ? bounds.Max : double.PositiveInfinity;
        InputException.Unless(
            (bounds.HasMin || bounds.HasMax)
                && bounds.Min is > -1 and < 1
                && bounds.Max is > -1 and < MaxChange
                && min <= max,
            "'renewal' needs a 'min', a 'max' above it, or both. They are changes: write 15 % as 15% or 0.15.",
            "renewal"
        );
        return new ChangeBounds(min, max);
    }

    /// <summary>Null without bounds.</summary>
    public static ChangeBounds? Read(DiscretionBounds? bounds)
    {
        InputException.Unless(
            bounds is null or { Min: > -1 and <= 0, Max: >= 0 and < MaxChange },
            "'discretion' needs a 'min' of at most 0 and a 'max' of at least 0. They are changes, such as -10% and 25%.",
            "discretion"
        );
        return bounds is null ? null : new ChangeBounds(bounds.Min, bounds.Max);
    }

    public static void Require(this Rule rule, bool condition, string fault)
    {
        if (!condition)
        {
            throw rule.Fault(fault);
        }
    }

    public static InputException Fault(this Rule rule, string fault) =>
        new($"The rule {Wording.Quoted(rule.Name)} {fault}.", "rules");

    private static bool IsShortLine(string text) => text.Length <= MaxTextLength && !text.Any(char.IsControl);

    private static PricingRule Read(Rule rule, IReadOnlyList<string> covers)
    {
        var outcome = Cells.NameKey(rule.Outcome) switch
        {
            "" => Outcome.Accept,
            "REFER" => Outcome.Refer,
            "DECLINE" => Outcome.Decline,
            _ => throw rule.Fault($"has the outcome {Wording.Quoted(rule.Outcome)}. Choose {Refer} or {Decline}"),
        };
        rule.Require(rule.HasFactor == (outcome == Outcome.Accept), "needs either a 'factor' or an 'outcome'");
        rule.Require(
            !rule.HasFactor || rule.Factor is > 0 and < MaxFactor,
            $"needs a factor above 0 and below {MaxFactor}: 0.9 is a discount of 10 %"
        );
        rule.Require(rule.HasFactor || rule.When.Count > 0, "needs a condition, or it would stop every risk");
        rule.Require(
            rule.HasFactor || rule.Covers.Count == 0,
            "has an outcome, which is for the whole policy and not for some 'covers'"
        );
        rule.Require(
            IsShortLine(rule.Reason),
            $"has a reason past the limit of {MaxTextLength} characters on one line"
        );
        rule.Require(rule.When.Count <= MaxConditions, $"is past the limit of {MaxConditions} conditions");
        foreach (var condition in rule.When)
        {
            Check(rule, condition);
        }

        var reason = rule.Reason.Trim().Length > 0 ? rule.Reason.Trim() : rule.Name;
        var places = rule.Covers.Select(name => PlaceOf(rule, name, covers));
        return new PricingRule(rule.Name, rule.HasFactor ? rule.Factor : 1, outcome, reason, [.. places]);
    }

    private static void Check(Rule rule, Condition condition)
    {
        var field = Wording.Quoted(condition.Field);
        var isRange = condition.HasFrom || condition.HasBelow;
        rule.Require(Cells.NameKey(condition.Field).Length > 0, "has a condition that names no field");
        rule.Require(isRange != condition.Levels.Count > 0, $"needs either a list of levels or a range for {field}");
        var from = condition.HasFrom ? condition.From : double.NegativeInfinity;
        var below = condition.HasBelow ? condition.Below : double.PositiveInfinity;
        rule.Require(from < below, $"can never hold: 'from' must be less than 'below' for {field}");
    }

    private static int PlaceOf(Rule rule, string name, IReadOnlyList<string> covers)
    {
        var place = covers.Select(Cells.NameKey).ToList().IndexOf(Cells.NameKey(name));
        rule.Require(place >= 0, $"names {Wording.Quoted(name)}, which is no cover");
        return place;
    }
}
