using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Quotation;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Fitting;

/// <summary>Finds a bonus-malus rule that does nothing, does too much, or misjudges young drivers' records.</summary>
internal static class BonusMalusReview
{
    private const string IdleCode = "bonus-malus-idle";
    private const string ExplodesCode = "bonus-malus-explodes";
    private const string LinexCode = "linex-unpriced";
    private const string AgeCode = "age-does-not-advance";

    // Bounds on the factor for one claim in one year. Real scales lie between about 1.2 and 2.5.
    private const double Negligible = 1.005;
    private const double Explosive = 5;

    public static string[] Codes { get; } = [IdleCode, ExplodesCode, LinexCode, AgeCode];

    public static List<Notice> Warnings(CheckedTariff checkedTariff, List<PriorGroup> priors)
    {
        if (checkedTariff.Plan.BonusMalus is { } rule)
        {
            return [.. FactorWarnings(rule, priors), .. AgeWarnings(checkedTariff.Plan, rule)];
        }

        var tariff = checkedTariff.Message;
        var isWanted = tariff.BonusMalus is not null || tariff.HistoryYearsColumn.Length > 0;
        if (!isWanted || tariff.BonusMalus is { Predictor: BonusMalusMessages.None or BonusMalusMessages.Scale })
        {
            return [];
        }

        var message =
            $"The bonus-malus rule does nothing: a {tariff.Fit.Frequency.Family} frequency gives drivers no lasting "
            + "differences, so no history moves a price. Use an overdispersed family such as negbin, or give "
            + "'bonus_malus.shape'.";
        return [new Notice(IdleCode, message)];
    }

    private static IEnumerable<Notice> FactorWarnings(BonusMalus rule, List<PriorGroup> priors)
    {
        var unpriced = priors.Where(group => !rule.HasFactor(group.Prior)).Sum(group => group.Rows);
        if (unpriced > 0)
        {
            yield return new Notice(
                LinexCode,
                $"The asymmetry is too large for {Wording.Count(unpriced, "row")}: LINEX loss has no factor for them, "
                    + "so their quotes are refused once they have a history. Choose a smaller one."
            );
        }

        var unbounded = rule with { Floor = 0, Cap = double.MaxValue };
        var priced = priors.Select(group => group.Prior).Where(rule.HasFactor);
        var highest = priced.Select(prior => unbounded.Factor(prior, years: 1, claims: 1)).DefaultIfEmpty().Max();
        if (highest > Explosive && rule.Cap > Explosive)
        {
            var capped = highest > rule.Cap ? $", which only the cap of {Wording.Number(rule.Cap)} holds back" : "";
            yield return new Notice(
                ExplodesCode,
                $"One claim in one year multiplies some premiums by {Wording.Number(Math.Round(highest, 1))}{capped}. "
                    + "Use the negbin family, or set 'bonus_malus.shape' or a lower 'bonus_malus.cap'."
            );
        }

        if (HardlyMoves(rule, priors))
        {
            yield return new Notice(
                IdleCode,
                "The bonus-malus rule does next to nothing: a claim moves no premium by as much as 0.5 %. Drivers "
                    + "hardly differ beyond the rating factors and risk classes, or the rule's bounds leave no room."
            );
        }
    }

    // A claim multiplies the factor by (s + 1)/s, whatever the frequency, so the lowest shape has the largest step.
    private static bool HardlyMoves(BonusMalus rule, List<PriorGroup> priors)
    {
        var lowestShape = priors.Min(group => group.Prior.Shape);
        var step = 1 + ((rule.CountShare ?? 1) / lowestShape);
        return Math.Min(step, rule.Cap / rule.Floor) < Negligible;
    }

    private static IEnumerable<Notice> AgeWarnings(RatingPlan plan, BonusMalus rule)
    {
        var ratedBy = plan.Factors.SelectMany(factor => factor.Places).Select(place => plan.Variables[place]);
        var age = ratedBy.FirstOrDefault(variable => !variable.Advances && HistoryDoubts.IsDriversAge(variable));
        if (age is not null && rule.Basis == HistoryBasis.OwnYears)
        {
            yield return new Notice(
                AgeCode,
                $"{Wording.Quoted(age.Column)} looks like the driver's age, but it does not advance, so claims made at "
                    + $"a younger age are judged as if made now. Set 'factors.{age.Name}.advances: true'."
            );
        }
    }
}
