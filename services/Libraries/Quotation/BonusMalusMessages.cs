using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Quotation;

/// <summary>Checks a bonus-malus rule and turns it into the type that prices.</summary>
internal static class BonusMalusMessages
{
    public const string Bayesian = "bayesian";
    public const string Affine = "affine";
    public const string None = "none";
    public const string Scale = "scale";
    public const string Quadratic = "quadratic";
    public const string Linex = "linex";
    public const string OwnYears = "own-years";
    public const string CurrentRisk = "current-risk";
    public const string BeyondFactors = "beyond-factors";
    public const string Raw = "raw";

    /// <summary>A checked copy of a rule, with its defaults filled in and its words in their usual spelling.</summary>
    public static BonusMalusRule Checked(BonusMalusRule given)
    {
        var rule = given.Clone();
        var predictor = rule is { Predictor: "", Scale: not null } ? Scale : rule.Predictor;
        rule.Predictor = Choice.Among(predictor, "bonus_malus.predictor", Bayesian, Affine, None, Scale);
        rule.Loss = Choice.Among(rule.Loss, "bonus_malus.loss", Quadratic, Linex);
        rule.Basis = AmongIfGiven(rule.Basis, "bonus_malus.basis", OwnYears, CurrentRisk);
        rule.Dependence = AmongIfGiven(rule.Dependence, "bonus_malus.dependence", BeyondFactors, Raw);
        CheckLoss(rule);
        CheckBounds(rule);
        CheckCountShare(rule);
        if (rule.Scale is not null || rule.Predictor == Scale)
        {
            ScaleMessages.Check(rule);
        }

        return rule;
    }

    /// <summary>Null if years and claims cannot move the tariff's price. The tariff's rule must have been checked.</summary>
    public static BonusMalus? Read(Tariff tariff) =>
        tariff.BonusMalus?.Predictor is None or Scale ? null : ReadWhateverThePredictor(tariff);

    /// <summary>How the tariff's drivers differ beyond its rating factors; null if they do not.</summary>
    public static BonusMalus? ReadWhateverThePredictor(Tariff tariff)
    {
        var rule = tariff.BonusMalus ?? new BonusMalusRule();
        var driversDiffer =
            rule.HasShape || tariff.NegbinDispersion > 0 || tariff.Negbin1Dispersion > 0 || tariff.HasZeroLogit;
        if (!driversDiffer)
        {
            return null;
        }

        return ReadRule(rule) with
        {
            QuadraticDispersion = tariff.NegbinDispersion,
            LinearDispersion = tariff.Negbin1Dispersion,
            WithinClassShare = tariff.HasWithinClassShare ? tariff.WithinClassShare : 1,
            OffBalance = tariff.HasOffBalance ? tariff.OffBalance : 1,
        };
    }

    /// <summary>A checked rule by itself, without the frequency model's dispersion.</summary>
    public static BonusMalus ReadRule(BonusMalusRule rule) =>
        new()
        {
            Shape = rule.HasShape ? rule.Shape : null,
            Basis = rule.Basis == OwnYears ? HistoryBasis.OwnYears : HistoryBasis.CurrentRisk,
            Asymmetry = rule.Loss == Linex ? rule.Asymmetry : null,
            CountShare = rule.Predictor == Affine ? rule.CountShare : null,
            Floor = rule.HasFloor ? rule.Floor : 0,
            Cap = rule.HasCap ? rule.Cap : double.MaxValue,
        };

    // These defaults depend on where the rule is used, so an empty word stays empty.
    private static string AmongIfGiven(string word, string key, params string[] options) =>
        word.Length == 0 ? "" : Choice.Among(word, key, options);

    private static void CheckLoss(BonusMalusRule rule)
    {
        InputException.Unless(
            double.IsFinite(rule.Asymmetry) && (rule.Loss == Linex) == (rule.Asymmetry != 0),
            "'bonus_malus.loss: linex' and an 'asymmetry' other than 0 go together.",
            "bonus_malus.asymmetry"
        );
        InputException.Unless(
            rule.Loss != Linex || rule.Predictor != Affine,
            "The affine predictor has quadratic loss, not LINEX.",
            "bonus_malus.loss"
        );
    }

    private static void CheckBounds(BonusMalusRule rule)
    {
        InputException.Unless(
            !rule.HasShape || rule.Shape is > 0 and < 1e12,
            "'bonus_malus.shape' must be above 0.",
            "bonus_malus.shape"
        );
        InputException.Unless(
            !rule.HasFloor || rule.Floor is > 0 and <= 1,
            "'bonus_malus.floor' is a factor above 0 and at most 1, such as 0.5.",
            "bonus_malus.floor"
        );
        InputException.Unless(
            !rule.HasCap || rule.Cap is >= 1 and < 1e6,
            "'bonus_malus.cap' is a factor of at least 1, such as 3.5.",
            "bonus_malus.cap"
        );
        InputException.Unless(
            !rule.HasYears || rule.Years is > 0 and <= ClaimHistory.MaxYears,
            "'bonus_malus.years' is the length of a usual history: above 0 and at most 100.",
            "bonus_malus.years"
        );
    }

    private static void CheckCountShare(BonusMalusRule rule)
    {
        InputException.Unless(
            rule.Dependence.Length == 0 || rule.Predictor == Affine,
            "'bonus_malus.dependence' needs 'predictor: affine'.",
            "bonus_malus.dependence"
        );
        if (!rule.HasCountShare)
        {
            return;
        }

        InputException.Unless(
            rule.Predictor == Affine && rule.CountShare is >= 0 and < 100,
            "'bonus_malus.count_share' needs 'predictor: affine', and a value of 0 or more.",
            "bonus_malus.count_share"
        );
        InputException.Unless(
            rule.CountShare <= 1 || rule.HasFloor,
            "The affine predictor's count_share is above 1, so a good record could give a negative premium. "
                + "Set 'bonus_malus.floor'.",
            "bonus_malus.floor"
        );
    }
}
