using System.Globalization;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Specs;
using Ratebook.Tables;
using Change = Ratebook.Protos.Rates.V1.Adjustment.ChangeOneofCase;

namespace Ratebook.Rating.Lifecycle;

/// <summary>Changes to a tariff. Fitted values stay beside the selected ones, and each change is kept with its reason.</summary>
public static class Adjustments
{
    private const int MaxReasonLength = 2000;

    /// <summary>Returns an adjusted copy. Fixing and rebalancing need the data, and a new bonus-malus rule uses it if it can.</summary>
    public static async Task<Tariff> ApplyAsync(
        Tariff tariff,
        Adjustment? given,
        Func<IFittingStages> data,
        CancellationToken cancel = default
    )
    {
        var adjustment = Checked(given, tariff);
        var adjusted = tariff.Clone();
        if (PolicyAdjustments.IsOne(adjustment))
        {
            adjustment.Summary = PolicyAdjustments.Apply(adjusted, adjustment);
            return Recorded(adjusted, adjustment);
        }

        if (tariff.Covers.Count > 0)
        {
            adjustment.Summary = await CoverAdjustments.ApplyAsync(adjusted, adjustment, data, cancel);
            return Recorded(adjusted, adjustment);
        }

        if (adjustment.Cover.Length > 0)
        {
            throw TariffCovers.NoSuchCover(adjustment.Cover, [], "cover");
        }

        if (adjustment.Fix is { } fix)
        {
            Relativities.RequireAny(fix);
            adjustment.Summary =
                $"Fixed the frequency relativities of {fix.Factor} ({Relativities.Describe(fix)}) and refitted the rest";
            adjusted.Adjustments.Add(adjustment);
            var spec = WithFixed(tariff.Spec, fix);
            PinBands(spec, adjusted);
            var refitted = await RefitAsync(adjusted, spec, data(), cancel);
            ScoredRates.NoteAdjusted(refitted);
            return refitted;
        }

        if (adjustment.ChangeCase == Change.Rebalance)
        {
            adjustment.Summary = await data().ComputeAsync(files => Rebalance(adjusted, files, cancel), cancel);
        }
        else if (adjustment.ChangeCase == Change.BonusMalus)
        {
            adjustment.Summary = await ReplaceRuleAsync(adjusted, adjustment.BonusMalus, data, cancel);
        }
        else
        {
            adjustment.Summary = Apply(adjusted, adjustment);
        }

        if (adjustment.ChangeCase == Change.BonusMalus)
        {
            var correct = tariff.HasOffBalance || tariff.Spec?.Rebalances() is true;
            adjustment.Summary += await ReviewRuleAsync(adjusted, correct, data, cancel);
        }
        else if (!adjusted.Factors.Equals(tariff.Factors))
        {
            Balance.MarkRelativitiesChanged(adjusted);
        }

        return Recorded(adjusted, adjustment);
    }

    /// <summary>Fits a tariff again without the rows of a holdout, and repeats its adjustments.</summary>
    public static Task<Tariff> HoldOutAsync(
        Tariff tariff,
        Holdout holdout,
        IFittingStages stages,
        CancellationToken cancel
    )
    {
        if (tariff.Covers.Count > 0)
        {
            return CoverAdjustments.HoldOutAsync(tariff, holdout, stages, cancel);
        }

        var spec = tariff.Spec.Clone();
        spec.Holdout = holdout;

        // Caps and selected values are relative to the base risk, so it must not move with the data.
        if (tariff.Adjustments.Count > 0)
        {
            PinBands(spec, tariff);
            PinBaseRisk(spec, tariff);
        }

        return RefitAsync(tariff, spec, stages, cancel);
    }

    /// <summary>Fits a tariff again, and repeats all its adjustments but the last.</summary>
    public static Task<Tariff> WithoutLastAsync(Tariff tariff, IFittingStages stages, CancellationToken cancel)
    {
        InputException.Unless(
            tariff.Adjustments[^1].Fix is null,
            "These fixed relativities are now part of the model. Remove them there, and fit again.",
            "adjustment"
        );
        if (tariff.Covers.Count > 0)
        {
            return CoverAdjustments.WithoutLastAsync(tariff, stages, cancel);
        }

        var earlier = tariff.Clone();
        earlier.Adjustments.RemoveAt(earlier.Adjustments.Count - 1);
        return RefitAsync(earlier, earlier.Spec, stages, cancel);
    }

    private static Tariff Recorded(Tariff adjusted, Adjustment adjustment)
    {
        adjusted.Adjustments.Add(adjustment);
        ScoredRates.NoteAdjusted(adjusted);

        // An adjustment may set fields that format 1 lacks.
        adjusted.FormatVersion = TariffFormat.Version;
        return new CheckedProduct(adjusted).Message;
    }

    private static Adjustment Checked(Adjustment? given, Tariff tariff)
    {
        if (given is null || given.ChangeCase == Change.None)
        {
            throw new InputException("The adjustment changes nothing.", "adjustment");
        }

        InputException.Unless(
            given.Reason.Trim().Length is > 0 and <= MaxReasonLength,
            "An adjustment needs a reason, of at most 2,000 characters.",
            "reason"
        );
        InputException.Unless(
            tariff.Spec is not null || given.ChangeCase is not (Change.Fix or Change.Rebalance),
            "An imported rate table has no spec, so it cannot be refitted or rebalanced. "
                + "Select relativities or change the rate instead.",
            "adjustment"
        );
        return given.Clone();
    }

    private static void PinBaseRisk(Spec spec, Tariff tariff)
    {
        foreach (var rule in spec.Factors)
        {
            if (tariff.Fields.FirstOrDefault(field => field.Name == rule.Name) is { } field)
            {
                rule.Base = BaseOf(field, rule);
            }
        }
    }

    // Relativities that were set by hand belong to their bands, so those bands must not move with the fit.
    private static void PinBands(Spec spec, Tariff tariff)
    {
        var named = tariff
            .Adjustments.Select(adjustment => (adjustment.Select ?? adjustment.Fix)?.Factor)
            .OfType<string>();
        var setByHand = named.Select(Cells.NameKey).ToHashSet();
        foreach (var rule in spec.Factors.Where(rule => rule.AutoBands && setByHand.Contains(Cells.NameKey(rule.Name))))
        {
            if (tariff.Fields.FirstOrDefault(field => field.Name == rule.Name) is { } field)
            {
                PenaltyRules.KeepPenalties(spec);
                rule.AutoBands = false;
                rule.Bands.Add(field.Bands);
            }
        }
    }

    /// <summary>A field's base, as a spec states it.</summary>
    internal static string BaseOf(RatingField field, FactorRule rule)
    {
        // Automatic bands may come out otherwise, so their base is the one that holds the same number.
        var isNumber = field.Kind == FieldKind.Numeric || (rule.AutoBands && field.BaseLevel != Cells.MissingLevel);
        return isNumber ? field.Reference.ToString(CultureInfo.InvariantCulture) : field.BaseLevel;
    }

    private static Spec WithFixed(Spec given, SetRelativities fix)
    {
        var spec = given.Clone();
        spec.Frequency.Fixed.Clear();
        spec.Frequency.Fixed.Add(
            given.Frequency.Fixed.Where(set => Cells.NameKey(set.Factor) != Cells.NameKey(fix.Factor))
        );
        foreach (var (level, relativity) in fix.Relativities)
        {
            spec.Frequency.Fixed.Add(
                new FixedRelativity
                {
                    Factor = fix.Factor,
                    Level = level,
                    Relativity = relativity,
                }
            );
        }

        return spec;
    }

    /// <summary>Fits a changed spec as the tariff was fitted, and repeats the tariff's adjustments.</summary>
    private static async Task<Tariff> RefitAsync(
        Tariff tariff,
        Spec spec,
        IFittingStages stages,
        CancellationToken cancel
    )
    {
        var options = new FitOptions(
            Diagnostics: tariff.Fit.Frequency.FactorTests.Count > 0,
            Score: tariff.Fit.Validation is not null
        );
        var refitted = await TariffFitting.FitAsync(spec, stages, options, cancel);
        refitted.Name = tariff.Name;
        refitted.HistoryPrefix = tariff.HistoryPrefix;
        foreach (var (step, earlier) in tariff.Adjustments.Index())
        {
            if (earlier.Select is { } selection)
            {
                FoundTables.RequireSameCells(tariff, refitted, selection);
            }

            if (earlier.Fix is null)
            {
                refitted = await ApplyAsync(refitted, earlier, () => stages, cancel);
            }
            else
            {
                // The fixed values are in the spec, so the fit has applied them already.
                refitted.Adjustments.Add(earlier);
            }

            RestoreFixed(refitted, tariff.Adjustments.Skip(step));
        }

        return refitted;
    }

    // A change made before a fix must leave the fixed values alone, or a rebalance between the two would count it.
    internal static void RestoreFixed(Tariff tariff, IEnumerable<Adjustment> stillToCome)
    {
        foreach (var adjustment in stillToCome.Where(adjustment => adjustment.Fix is not null))
        {
            foreach (var rate in Relativities.Find(tariff, adjustment.Fix.Factor).Rates)
            {
                rate.Selected = rate.Frequency * (rate.HasSeverity ? rate.Severity : 1);
                rate.Reason = adjustment.Reason;
            }
        }
    }

    private static string Rebalance(Tariff tariff, PortfolioFiles files, CancellationToken cancel)
    {
        var balance = Balance.Of(tariff, Dataset.Of(files, tariff.Spec), cancel);
        var before = balance.SetModerate(correct: true);
        balance.SetOffBalance(correct: true);
        balance.SetCharged(cancel);
        return $"Rebalanced: base premium × {Wording.Number(1 / before)}{Correction(tariff)}";
    }

    private static async Task<string> ReplaceRuleAsync(
        Tariff tariff,
        BonusMalusRule rule,
        Func<IFittingStages> data,
        CancellationToken cancel
    )
    {
        TariffRule.Replace(tariff, rule);
        if (ScaleFitting.StandIn(tariff))
        {
            InputException.Unless(
                tariff.Spec is not null,
                "An imported rate table has no data to find a scale's relativities from. Give 'relativities'.",
                "bonus_malus.scale.relativities"
            );
            await data().ComputeAsync(FindRelativities, cancel);
        }

        return $"Set the bonus-malus rule to {SpecWriter.Flow(tariff.BonusMalus)}";

        Tariff FindRelativities(PortfolioFiles files)
        {
            var rated = RatedBook.Of(new CheckedTariff(tariff), Dataset.Of(files, tariff.Spec).Book, cancel);
            new ScaleFitting(rated, RowClasses.FittedFactors(rated, cancel)).SetNorberg(tariff);
            return tariff;
        }
    }

    /// <summary>Measures a new rule's off-balance if the data is at hand, and returns what to add to the summary.</summary>
    private static async Task<string> ReviewRuleAsync(
        Tariff tariff,
        bool correct,
        Func<IFittingStages> data,
        CancellationToken cancel
    )
    {
        Balance.MarkRuleChanged(tariff);
        if (tariff is not { Spec: not null, HasBasePremium: true })
        {
            return "";
        }

        try
        {
            return await data().ComputeAsync(Review, cancel);
        }
        catch (InputException)
        {
            // A tariff file may have left its data behind. It now carries a warning that the off-balance is unknown.
            return "";
        }

        string Review(PortfolioFiles files)
        {
            var balance = Balance.Of(tariff, Dataset.Of(files, tariff.Spec), cancel);
            balance.SetOffBalance(correct);
            balance.SetCharged(cancel);
            return Correction(tariff);
        }
    }

    private static string Correction(Tariff tariff) =>
        tariff.HasOffBalance
            ? $", and premiums ÷ {Wording.Number(tariff.OffBalance)} for the off-balance of bonus-malus"
            : "";

    private static string Apply(Tariff tariff, Adjustment adjustment) =>
        adjustment.ChangeCase switch
        {
            Change.Select => Relativities.Select(tariff, adjustment.Select, adjustment.Reason),
            Change.Round => Relativities.Round(tariff, adjustment.Round, adjustment.Reason),
            Change.Cap => Relativities.Cap(tariff, adjustment.Cap, adjustment.Reason),
            _ => ChangeRate(tariff, adjustment.RateChange),
        };

    private static string ChangeRate(Tariff tariff, double change)
    {
        new CheckedTariff(tariff).Plan.RequirePremium();
        InputException.Unless(
            change is > -1 and < 1,
            "A rate change is a share between −1 and 1: write 5 % as 0.05.",
            "rate_change"
        );
        tariff.BasePremium *= 1 + change;
        tariff.Extreme?.Premium *= 1 + change;
        tariff.Fit?.Charged = null;
        return $"Changed the rate by {Wording.Number(change * 100)} %";
    }
}
