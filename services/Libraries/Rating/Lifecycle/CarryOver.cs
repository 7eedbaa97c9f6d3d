using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;
using Ratebook.Tables;
using Change = Ratebook.Protos.Rates.V1.Adjustment.ChangeOneofCase;

namespace Ratebook.Rating.Lifecycle;

/// <summary>
/// Fits a spec that started from an earlier tariff, and repeats that tariff's adjustments. The model and the data may
/// have changed, so each adjustment is listed as carried over, or with the reason why not.
/// </summary>
public sealed class CarryOver
{
    internal const string OwnSetting = "The new model has a setting of its own.";

    private readonly Tariff source;
    private readonly IFittingStages stages;
    private readonly CancellationToken cancel;
    private Tariff tariff;

    private CarryOver(Tariff source, Tariff fitted, IFittingStages stages, CancellationToken cancel)
    {
        this.source = source;
        this.stages = stages;
        this.cancel = cancel;
        tariff = fitted;
    }

    private bool RepeatsRule { get; init; }

    /// <summary>A tariff's spec, with what its adjustments have changed of the spec's keys. Null without a spec.</summary>
    public static Spec? SpecOf(Tariff tariff)
    {
        var spec = tariff.Spec?.Clone();
        if (spec is null)
        {
            return null;
        }

        spec.Name = tariff.Name;
        PolicyAdjustments.CopyTo(spec, tariff);
        if (tariff.Covers.Count == 0)
        {
            spec.BonusMalus = AdjustedRule(tariff) ?? spec.BonusMalus;
        }

        foreach (var (cover, own) in tariff.Covers.Zip(spec.Covers))
        {
            own.BonusMalus = AdjustedRule(cover.Rates) ?? own.BonusMalus;
        }

        return spec;
    }

    public static async Task<Tariff> FitAsync(
        Spec given,
        Tariff source,
        IFittingStages stages,
        FitOptions options,
        CancellationToken cancel = default
    )
    {
        var spec = SpecRules.Checked(given);
        if (spec.IsProduct() || source.Covers.Count > 0)
        {
            return await ProductCarryOver.FitAsync(spec, source, stages, options, cancel);
        }

        // A rebalance before a change of rule was made for the earlier rule, so an unchanged rule is set in its turn.
        var repeatsRule = source.Spec is not null && HasAdjustedRule(spec, source);
        if (repeatsRule)
        {
            spec.BonusMalus = source.Spec?.BonusMalus?.Clone();
        }

        if (
            options.KeepsBases
            || source.Adjustments.Any(adjustment =>
                adjustment.ChangeCase is Change.Select or Change.Cap or Change.Round
            )
        )
        {
            spec = await stages.ComputeAsync(files => WithBasesOf(source, Dataset.Of(files, spec)), cancel);
        }

        var fitted = await TariffFitting.FitAsync(spec, stages, options, cancel);
        fitted.HistoryPrefix = source.HistoryPrefix;
        return await new CarryOver(source, fitted, stages, cancel) { RepeatsRule = repeatsRule }.RepeatAllAsync();
    }

    private static BonusMalusRule? AdjustedRule(Tariff tariff) =>
        tariff.Adjustments.LastOrDefault(adjustment => adjustment.BonusMalus is not null) is { } last
            ? BonusMalusMessages.Checked(last.BonusMalus)
            : null;

    private static bool HasAdjustedRule(Spec spec, Tariff source) =>
        source.Adjustments.Any(adjustment => adjustment.BonusMalus is not null)
        && BonusMalusMessages.Checked(spec.BonusMalus ?? new()).Equals(SpecOf(source)?.BonusMalus);

    // Selections and caps are relative to the base risk, which by default moves with the exposure.
    private static Spec WithBasesOf(Tariff source, Dataset data)
    {
        var spec = data.Spec.Clone();
        var used = data.Spec.RatingColumns().Select(Cells.NameKey).ToHashSet();
        foreach (
            var rule in spec.Factors.Where(rule =>
                rule.Base.Length == 0 && !rule.IsControl() && used.Contains(Cells.NameKey(rule.ColumnName()))
            )
        )
        {
            if (FieldNamed(source, rule.Name) is not { } before)
            {
                continue;
            }

            var now = data.Field(rule.Name).Field;
            var takesANumber =
                now.Kind == FieldKind.Numeric || (rule.AutoBands && before.BaseLevel != Cells.MissingLevel);
            if (before.Kind == now.Kind && (takesANumber || now.Levels.Contains(before.BaseLevel)))
            {
                rule.Base = Adjustments.BaseOf(before, rule);
            }
        }

        return spec;
    }

    private static RatingField? FieldNamed(Tariff tariff, string name) =>
        tariff.Fields.FirstOrDefault(field => Cells.NameKey(field.Name) == Cells.NameKey(name));

    // An other level lists no members, so it would look unchanged whatever it holds.
    private static RatingField? WithAllMembers(Tariff tariff, string name) =>
        FieldNamed(tariff, name) is { } field ? OtherLevels.SpeltOut(tariff, field) : null;

    private static IEnumerable<string> Members(RatingField field, string level) =>
        field
            .Groups.Where(group => group.Name == level)
            .SelectMany(group => group.Levels)
            .Select(Cells.LevelKey)
            .Order();

    private static IEnumerable<FixedRelativity> FixedOf(Spec spec, string factor) =>
        spec.Frequency.Fixed.Where(given => Cells.NameKey(given.Factor) == Cells.NameKey(factor));

    private async Task<Tariff> RepeatAllAsync()
    {
        var outcomes = new List<CarriedAdjustment>();
        var keptFixes = source.Adjustments.Select(adjustment => IsKeptFix(adjustment) ? adjustment : null).ToList();
        foreach (var (step, adjustment) in source.Adjustments.Index())
        {
            outcomes.Add(
                new CarriedAdjustment { Summary = adjustment.Summary, Problem = await RepeatAsync(adjustment) }
            );
            Adjustments.RestoreFixed(tariff, keptFixes.Skip(step).OfType<Adjustment>());
        }

        tariff.Fit.Carried.Add(outcomes);
        tariff.Fit.Warnings.Add(
            outcomes.Where(outcome => outcome.Problem.Length > 0).Select(ProductFitting.NotCarried)
        );
        return tariff;
    }

    /// <summary>Returns why the adjustment could not be repeated whole, or else nothing.</summary>
    private async Task<string> RepeatAsync(Adjustment adjustment)
    {
        try
        {
            switch (adjustment.ChangeCase)
            {
                case var _ when PolicyAdjustments.IsOne(adjustment):
                    return PolicyAdjustments.IsKept(adjustment, source, tariff) ? "" : OwnSetting;
                case Change.BonusMalus when !RepeatsRule:
                    return OwnSetting;
                case Change.Fix when IsKeptFix(adjustment):
                    tariff.Adjustments.Add(adjustment);
                    return "";
                case Change.Fix:
                    return "The new model does not fix the same relativities.";
                case Change.Select:
                    return await SelectAsync(adjustment);
                default:
                    await ApplyAsync(adjustment);
                    return "";
            }
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
    }

    private async Task ApplyAsync(Adjustment adjustment) =>
        tariff = await Adjustments.ApplyAsync(tariff, adjustment, () => stages, cancel);

    private bool IsKeptFix(Adjustment adjustment) =>
        adjustment.Fix is { } fix
        && source.Spec is not null
        && FixedOf(tariff.Spec, fix.Factor).ToHashSet().SetEquals(FixedOf(source.Spec, fix.Factor));

    private async Task<string> SelectAsync(Adjustment selection)
    {
        var factor = Relativities.Find(tariff, selection.Select.Factor);
        var axes = factor
            .Fields.Select(name => (Before: WithAllMembers(source, name), Now: WithAllMembers(tariff, name)))
            .ToList();
        if (!axes.TrueForAll(axis => HaveOneBase(axis.Before, axis.Now)))
        {
            return $"The base of {factor.Name} has changed, so the same numbers would mean other prices.";
        }

        // A group can keep its name and change its members.
        bool IsUnchanged(string level) =>
            Relativities.RateOrNull(factor, level) is { } rate
            && axes.Zip(rate.Levels).All(pair => HaveOneLevel(pair.First.Before, pair.First.Now, pair.Second));

        var lost = selection.Select.Relativities.Keys.Where(level => !IsUnchanged(level)).ToList();
        var rest = selection.Clone();
        lost.ForEach(level => rest.Select.Relativities.Remove(level));
        if (rest.Select.Relativities.Count > 0)
        {
            await ApplyAsync(rest);
        }

        var others = rest.Select.Relativities.Count > 0 ? " The other levels were carried over." : "";
        return lost.Count == 0 ? "" : $"These levels are no longer the same: {Wording.List(lost)}.{others}";
    }

    private static bool HaveOneBase(RatingField? before, RatingField? now) =>
        before is not null
        && (before.Kind, before.Log, before.BaseLevel) == (now?.Kind, now?.Log, now?.BaseLevel)
        && HaveOneLevel(before, now, before.BaseLevel);

    private static bool HaveOneLevel(RatingField? before, RatingField? now, string level) =>
        before is not null && now is not null && Members(before, level).SequenceEqual(Members(now, level));
}
