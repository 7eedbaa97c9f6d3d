using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>Checks a spec's control factors, its offset and its row filter.</summary>
internal static class ControlRules
{
    /// <summary>The name of the offset's field and of its line on a quote.</summary>
    public const string Offset = "offset";

    private const string WhereKey = "policies.where";
    private const int MaxConditions = 100;

    public static bool IsControl(this FactorRule rule) => rule.Control.Length > 0;

    /// <summary>Whether a factor reads the column of periods.</summary>
    public static bool IsOfPeriod(this FactorRule rule, Spec spec) =>
        spec.Policies.Period.Length > 0 && Cells.NameKey(rule.ColumnName()) == Cells.NameKey(spec.Policies.Period);

    /// <summary>Whether a model's factors include a control on the period.</summary>
    public static bool ControlsPeriod(this Spec spec, IEnumerable<string>? factors) =>
        spec.Factors.Any(rule => rule.IsControl() && rule.IsOfPeriod(spec) && factors?.Contains(rule.Name) == true);

    public static void CheckColumns(Spec spec)
    {
        var policies = spec.Policies;
        bool IsOffset(string name) =>
            policies.Offset.Length > 0 && Cells.NameKey(name) == Cells.NameKey(policies.Offset);
        InputException.Unless(
            !IsOffset(policies.Exposure) && !IsOffset(policies.Claims),
            "'policies.offset' is a multiplier besides the exposure, and needs a column of its own.",
            "policies.offset"
        );
        InputException.Unless(
            policies.Offset.Length == 0 || !spec.Factors.Any(rule => Cells.NameKey(rule.Name) == Cells.NameKey(Offset)),
            $"With 'policies.offset', no factor can be named {Wording.Quoted(Offset)}.",
            "policies.offset"
        );
        InputException.Unless(
            policies.Where.Count <= MaxConditions,
            $"'{WhereKey}' is past the limit of {MaxConditions} conditions.",
            WhereKey
        );
        foreach (var condition in policies.Where)
        {
            var isRange = condition.HasFrom || condition.HasBelow;
            InputException.Unless(
                isRange != condition.Levels.Count > 0,
                $"'{WhereKey}' needs either a list of levels or a range for {Wording.Quoted(condition.Field)}.",
                WhereKey
            );
        }
    }

    public static void CheckModels(Spec spec)
    {
        foreach (var rule in spec.Factors.Where(IsControl))
        {
            var key = $"factors.{rule.Name}.control";
            var name = Wording.Quoted(rule.Name);
            InputException.Unless(rule.Base.Length == 0, $"'{key}' is also the base level, so remove 'base'.", key);
            InputException.Unless(
                !IsUsedBeyondItsOwnEffect(spec, rule),
                $"{name} is a control factor, so it can only stand by itself among the factors of frequency and "
                    + "severity. It cannot be in an interaction, a zero part, the tail or the risk classes.",
                key
            );
        }

        RequireOneAllowance(spec, "frequency", spec.Trend?.Frequency, spec.Frequency?.Factors);
        RequireOneAllowance(spec, "severity", spec.Trend?.Severity, spec.Severity?.Factors);
    }

    private static bool IsUsedBeyondItsOwnEffect(Spec spec, FactorRule rule)
    {
        var frequency = spec.Frequency ?? new FrequencySpec();
        var effects = frequency.Factors.Concat(spec.Severity?.Factors ?? []);
        string[] elsewhere =
        [
            .. effects.Where(effect => effect != rule.Name),
            .. frequency.AutoZeroFactors ? frequency.Factors : frequency.ZeroFactors,
            .. spec.Tail?.Factors ?? [],
            .. spec.Credibility?.Classes ?? [],
        ];
        return elsewhere.Any(effect => SpecRules.Parts(spec, effect).Contains(rule.Name));
    }

    // A stated trend may carry a controlled period on to the date priced, but an estimate would have nothing to go on.
    private static void RequireOneAllowance(Spec spec, string part, TrendRate? trend, IEnumerable<string>? factors) =>
        InputException.Unless(
            trend is not { Auto: true } || !spec.ControlsPeriod(factors),
            $"The period is a control of the {part}, so it takes up all that 'trend.{part}: auto' could estimate. "
                + "Remove one of the two, or state the trend.",
            $"trend.{part}"
        );
}
