using Ratebook.Actuarial.BonusMalus;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Quotation;

/// <summary>Checks a bonus-malus scale and turns it into the type that prices.</summary>
internal static class ScaleMessages
{
    public const double MaxRelativity = 100;

    private const string Key = "bonus_malus.scale";

    /// <summary>Checks a rule that has a scale, and fills in its number of levels.</summary>
    public static void Check(BonusMalusRule rule)
    {
        var scale = rule.Scale ?? throw new InputException($"'predictor: scale' needs '{Key}'.", Key);
        InputException.Unless(
            rule is { Predictor: BonusMalusMessages.Scale, HasFloor: false, HasCap: false, Asymmetry: 0 },
            $"With '{Key}' the relativities set the factor, so the rule takes no other predictor, loss, floor or cap.",
            Key
        );
        scale.Levels = scale.Levels > 0 ? scale.Levels : Math.Max(scale.Relativities.Count, scale.Transitions.Count);
        InputException.Unless(
            scale.Transitions.Count == 0
                || (scale.Transitions.Count == scale.Levels && scale is { Penalty: 0, Bonus: 0 }),
            $"'{Key}.transitions' needs one list for each level, and takes the place of 'penalty' and 'bonus'.",
            $"{Key}.transitions"
        );
        _ = TransitionsOf(scale);
        InputException.Unless(
            scale.Relativities.Count == 0
                || (
                    scale.Relativities.Count == scale.Levels
                    && scale.Relativities.All(value => value is > 0 and < MaxRelativity)
                ),
            $"'{Key}.relativities' needs a factor for each of the {scale.Levels} levels, such as 0.5 or 50%.",
            $"{Key}.relativities"
        );
        InputException.Unless(
            scale.Entry >= 0 && scale.Entry < scale.Levels,
            $"'{Key}.entry' must be a level from 0 to {scale.Levels - 1}.",
            $"{Key}.entry"
        );
    }

    public static Scale TransitionsOf(BonusMalusScale scale)
    {
        try
        {
            return scale.Transitions.Count > 0
                ? new Scale([.. scale.Transitions.Select(transition => transition.Next.ToArray())])
                : Scale.Regular(scale.Levels, scale.Penalty, scale.Bonus == 0 ? 1 : scale.Bonus);
        }
        catch (InputException refusal)
        {
            throw new InputException($"'{Key}': {refusal.Message}", Key);
        }
    }

    public static int EntryOf(BonusMalusScale scale) =>
        scale.HasEntry ? scale.Entry : scale.Relativities.Index().MinBy(level => Math.Abs(Math.Log(level.Item))).Index;

    public static string ColumnOf(BonusMalusScale scale, string historyPrefix) =>
        scale.Column.Length > 0 ? scale.Column : historyPrefix + HistoryColumns.StandardLevel;

    /// <summary>Null without a scale. The tariff's rule must have been checked.</summary>
    public static BonusMalusLevels? Read(Tariff tariff)
    {
        if (tariff.BonusMalus?.Scale is not { } scale)
        {
            return null;
        }

        tariff.Require(scale.Relativities.Count > 0, "its bonus-malus scale has no relativities");
        return new BonusMalusLevels(
            TransitionsOf(scale),
            [.. scale.Relativities],
            EntryOf(scale),
            ColumnOf(scale, tariff.HistoryPrefix),
            tariff.HasOffBalance ? tariff.OffBalance : 1
        );
    }
}
