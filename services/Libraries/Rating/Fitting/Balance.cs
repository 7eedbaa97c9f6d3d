using System.Numerics.Tensors;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Fitting;

/// <summary>Measures whether a tariff collects the cost of the data that it was fitted to, and makes it do so.</summary>
internal sealed class Balance(
    Tariff tariff,
    Dataset data,
    RatedBook rated,
    double[] classFactors,
    BookHistories histories
)
{
    private const double Tolerance = 0.02;
    private const double StdErrorsOfChance = 3;
    private const string UnbalancedCode = "unbalanced";
    private const string UncheckedCode = "balance-unchecked";
    private const string OffBalanceCode = "off-balance";
    private const string MismatchCode = "charge-mismatch";

    public static Balance Of(Tariff tariff, Dataset data, CancellationToken cancel)
    {
        var checkedTariff = new CheckedTariff(tariff);
        checkedTariff.Plan.RequirePremium();
        var rated = RatedBook.Of(checkedTariff, data.Book, cancel);
        List<Notice> warnings = [];
        var histories = new BookHistories(rated, warnings);
        tariff.Fit.Warnings.Add(warnings);
        return new Balance(tariff, data, rated, RowClasses.FittedFactors(rated, cancel), histories);
    }

    /// <summary>The moderate premium with its class factors, over the observed moderate cost.</summary>
    public static double Moderate(RatedBook rated, double[] classFactors)
    {
        var observed = rated.ModerateAmounts()?.Total ?? 0;
        InputException.Unless(observed > 0, "The data has no moderate claims to balance against.", "rebalance");
        var predicted = rated.Plan.Classes is null
            ? rated.ModerateCost
            : TensorPrimitives.Dot<double>(rated.ForExposure(rated.ModeratePremium), classFactors);
        return predicted / (observed * RateLevel(rated.Tariff.Message));
    }

    /// <summary>Withdraws the recorded balance, after a change of relativities.</summary>
    public static void MarkRelativitiesChanged(Tariff tariff)
    {
        if (tariff is not { HasBasePremium: true, Fit: { } fit })
        {
            return;
        }

        fit.ClearModerateBalance();
        fit.Charged = null;
        fit.Warnings.Add(
            UncheckedCode,
            "Relativities were changed after the fit or the last rebalance, so the predicted moderate cost may no "
                + "longer match the observed. Rebalance, or validate to see by how much."
        );
    }

    /// <summary>Withdraws the off-balance and its correction, which were those of another rule.</summary>
    public static void MarkRuleChanged(Tariff tariff)
    {
        tariff.ClearOffBalance();
        if (tariff.Fit is not { } fit)
        {
            return;
        }

        fit.OffBalance = null;
        fit.Charged = null;
        Withdraw(fit, [OffBalanceCode, .. BonusMalusReview.Codes]);
        if (
            new CheckedTariff(tariff).Plan
            is { BasePremium: not null }
                and ({ BonusMalus.IsPlain: false } or { Scale: not null })
        )
        {
            fit.Warnings.Add(
                OffBalanceCode,
                "The bonus-malus rule was changed without the data at hand, so its effect on the book's income is "
                    + "neither known nor corrected. Rebalance with the data."
            );
        }
    }

    /// <summary>Records the moderate balance. With <paramref name="correct"/>, the base premium is scaled to make it 1.</summary>
    /// <returns>The balance before any correction.</returns>
    public double SetModerate(bool correct)
    {
        var fit = tariff.Fit;
        var balance = Moderate(rated, classFactors);
        Withdraw(fit, [UnbalancedCode, UncheckedCode]);
        fit.ModerateBalance = correct ? 1 : balance;
        if (correct)
        {
            tariff.BasePremium /= balance;
        }
        else if (Math.Abs(balance - 1) > Tolerance)
        {
            fit.Warnings.Add(
                UnbalancedCode,
                $"The tariff predicts {Percent(balance)} of the observed moderate cost. "
                    + "'rebalance: true' scales the base premium to match it."
            );
        }

        return balance;
    }

    /// <summary>Records the off-balance of bonus-malus. With <paramref name="correct"/>, premiums are divided by it.</summary>
    public void SetOffBalance(bool correct)
    {
        var fit = tariff.Fit;
        Withdraw(fit, [OffBalanceCode, .. BonusMalusReview.Codes]);
        var rule = rated.Plan.BonusMalus;
        var priors = rule is null ? [] : PriorGroups.Of(rated, rule, classFactors);
        fit.Warnings.Add(BonusMalusReview.Warnings(rated.Tariff, priors));
        tariff.ClearOffBalance();
        fit.OffBalance = null;
        if (rule is null && rated.Plan.Scale is null)
        {
            return;
        }

        fit.OffBalance = rule is null
            ? new ScaleFitting(rated, classFactors).Measure()
            : OffBalances.Measure(rated, rule, classFactors, histories, priors);
        var ratio = fit.OffBalance.Ratio;
        if (correct && ratio != 1)
        {
            tariff.OffBalance = ratio;
        }
        else if (Math.Abs(ratio - 1) > Tolerance)
        {
            fit.Warnings.Add(
                OffBalanceCode,
                $"With {fit.OffBalance.Basis}, the bonus-malus rule collects {Percent(ratio)} of the expected cost. "
                    + "'rebalance: true' corrects that."
            );
        }
    }

    /// <summary>Records actual cost against the premium charged, by the tariff as it is now.</summary>
    public void SetCharged(CancellationToken cancel)
    {
        // With a holdout, the rows fitted still give the histories of the rows held out.
        var current = new CheckedTariff(tariff);
        var now = data.HeldOut is null
            ? rated.Under(current)
            : RatedBook.Of(current, data.Files.BookFor(data.Spec), cancel);
        var allHistories = data.HeldOut is null ? histories : new BookHistories(now, []);
        var fit = tariff.Fit;
        fit.Charged = ChargedBook.Check(now, allHistories, ChargeScope.Of(data), [], cancel);
        Withdraw(fit, [MismatchCode]);
        if (fit.Charged is { } check && IsUnexplained(check))
        {
            var rows = data.HeldOut is null ? "the data fitted" : "the holdout";
            fit.Warnings.Add(
                MismatchCode,
                $"On {rows}, the actual cost is {Percent(check.Total.ActualOverCharged)} of the premium charged, "
                    + $"with a standard error of {Percent(check.StdError)}. See it by decile and by history."
            );
        }
    }

    // A deliberate change of rate is not an imbalance.
    public static double RateLevel(Tariff tariff) =>
        tariff.Adjustments.Aggregate(1.0, (product, earlier) => product * (1 + earlier.RateChange));

    private static string Percent(double share) => $"{Wording.Number(Math.Round(share * 100, 1))} %";

    private static void Withdraw(FitReport fit, string[] codes)
    {
        foreach (var warning in fit.Warnings.Where(warning => codes.Contains(warning.Code)).ToList())
        {
            fit.Warnings.Remove(warning);
        }
    }

    private bool IsUnexplained(ChargeCheck check)
    {
        if (tariff.Fit.Warnings.Any(warning => warning.Code is UnbalancedCode or OffBalanceCode))
        {
            return false;
        }

        // A corrected off-balance has new drivers pay 1/B of their cost, so a book with short histories lies in between.
        var offBalance = tariff.HasOffBalance ? tariff.OffBalance : 1;
        var ratio = check.Total.ActualOverCharged * RateLevel(tariff);
        var nearestIntended = Math.Clamp(ratio, Math.Min(1, offBalance), Math.Max(1, offBalance));
        return Math.Abs(ratio - nearestIntended) > Math.Max(Tolerance, StdErrorsOfChance * check.StdError);
    }
}
