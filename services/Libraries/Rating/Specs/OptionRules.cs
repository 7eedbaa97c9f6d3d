using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>Checks a spec's `deductible`, `limit` and `sum_insured`.</summary>
internal static class OptionRules
{
    /// <summary>The name of the tariff's field for `sum_insured`.</summary>
    public const string SumInsured = "sum insured";

    private const int MaxOptions = 30;
    private const double MinAmount = 0.01;
    private const double MaxAmount = 1e12;

    /// <summary>The tariff's level for an amount of a spec, where a limit of 0 is none.</summary>
    public static string LevelOf(double amount, string kind) =>
        amount == 0 && kind == OptionChoice.Limit ? OptionChoice.NoLimit : OptionChoice.LevelOf(amount);

    public static void NameColumns(CoverSpec cover)
    {
        NameColumn(cover.Deductible, $"{cover.Name}_{OptionChoice.Deductible}");
        NameColumn(cover.Limit, $"{cover.Name}_{OptionChoice.Limit}");
        CheckAmounts(cover.Deductible, $"covers.{cover.Name}.{OptionChoice.Deductible}", isLimit: false);
    }

    public static void Check(Spec spec)
    {
        NameColumn(spec.Deductible, OptionChoice.Deductible);
        NameColumn(spec.Limit, OptionChoice.Limit);
        CheckAmounts(spec.Deductible, OptionChoice.Deductible, isLimit: false);
        CheckAmounts(spec.Limit, OptionChoice.Limit, isLimit: true);
        CheckAgainstModels(spec, spec.Deductible, OptionChoice.Deductible);
        CheckAgainstModels(spec, spec.Limit, OptionChoice.Limit);
        if (spec.SumInsured.Length > 0)
        {
            RequireModelsOfCost(spec, "sum_insured");
            RequireFreeName(spec, SumInsured, "sum_insured");
        }

        if (spec is { Limit: { } limit, Tail: { HasLimit: true } tail })
        {
            InputException.Unless(
                limit.Options.All(amount => amount <= tail.Limit),
                $"'limit' offers more than 'tail.limit', {Wording.Number(tail.Limit)}, the most that one claim can cost.",
                OptionChoice.Limit
            );
        }
    }

    private static void NameColumn(OptionSpec? option, string standard)
    {
        if (option is { Column: "" })
        {
            option.Column = standard;
        }
    }

    private static void CheckAmounts(OptionSpec? option, string key, bool isLimit)
    {
        if (option is null)
        {
            return;
        }

        InputException.Unless(
            option.Options.Count is > 0 and <= MaxOptions
                && option.Options.All(amount => amount is 0 or (>= MinAmount and < MaxAmount)),
            $"'{key}' needs from 1 to {MaxOptions} amounts on sale, as in {(isLimit ? "[50000, 100000, none]" : "[0, 250, 500]")}.",
            key
        );
        InputException.Unless(
            !option.HasDefault || option.Options.Contains(option.Default),
            $"'{key}.default' must be one of the amounts on sale.",
            $"{key}.default"
        );
        InputException.Unless(
            !isLimit || !option.HasNet,
            "'net' belongs to a deductible, not to a limit.",
            $"{key}.net"
        );

        List<double> rising = [.. option.Options.DistinctBy(OptionChoice.LevelOf).Order()];
        option.Options.Clear();
        option.Options.Add(rising);
    }

    private static void CheckAgainstModels(Spec spec, OptionSpec? option, string key)
    {
        if (option is null)
        {
            return;
        }

        RequireModelsOfCost(spec, key);
        var columns = spec.RatingColumns().Concat(spec.InputColumns());
        InputException.Unless(
            !columns.Select(Cells.NameKey).Contains(Cells.NameKey(option.Column)),
            $"{Wording.Quoted(option.Column)} is the {key}, which is priced from the sizes of claims. As a factor it "
                + "would also pick up who chooses it, and less cover could cost more. Remove it from 'factors'.",
            key
        );
        RequireFreeName(spec, key, key);
    }

    private static void RequireModelsOfCost(Spec spec, string key)
    {
        InputException.Unless(
            spec.Severity is not null || spec.Frequency is null,
            $"'{key}' needs a severity model.",
            key
        );
        InputException.Unless(
            spec.Tail is null || spec.ExtremeFollowsRisk(),
            $"'{key}' changes what extreme claims cost too, so it needs 'tail.frequency: proportional'.",
            key
        );
    }

    private static void RequireFreeName(Spec spec, string name, string key) =>
        InputException.Unless(
            spec.Factors.All(rule => Cells.NameKey(rule.Name) != Cells.NameKey(name)),
            $"'{key}' gives the tariff a field named {Wording.Quoted(name)}. Give the factor of that name another, with 'from'.",
            key
        );
}
