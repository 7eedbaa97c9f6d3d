using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Scoring;

/// <summary>Prices the same risks under two tariffs, each with its loadings and the class factors of its fit.</summary>
public static class Comparing
{
    public static Comparison Compare(
        Tariff old,
        Tariff @new,
        Table risks,
        IEnumerable<string> by,
        CancellationToken cancel = default
    ) => Compare(new CheckedProduct(old), new CheckedProduct(@new), risks, by, isCompared: null, cancel).Summary;

    /// <summary>Compares some of the rows, or with null all.</summary>
    internal static (Comparison Summary, PremiumChanges Changes) Compare(
        CheckedProduct oldTariff,
        CheckedProduct newTariff,
        Table risks,
        IEnumerable<string> by,
        bool[]? isCompared,
        CancellationToken cancel
    )
    {
        var old = oldTariff.Message;
        var @new = newTariff.Message;
        oldTariff.RequirePremium();
        newTariff.RequirePremium();
        RequireOneCurrency(oldTariff.Plan.Currency.Code, newTariff.Plan.Currency.Code);

        // Both must see the same length of cover, also when one is a typed table that names no column for it.
        var oldRisks = new RiskTable(oldTariff, risks, newTariff.Term, RowsAre.Portfolio);
        var newRisks = new RiskTable(newTariff, risks, oldTariff.Term, RowsAre.Portfolio);
        var changes = new PremiumChanges(oldRisks, newRisks, isCompared, cancel);

        var id = IdColumns(@new, risks) ?? IdColumns(old, risks) ?? [];
        var columns = newTariff.Covers.Concat(oldTariff.Covers).SelectMany(cover => cover.Rates.GivenColumns);
        var fields = columns.Select(risks.Find).OfType<Column>().Distinct();
        var result = changes.Summarise(id, [.. fields]);
        foreach (var column in by)
        {
            result.By.Add(changes.By(column, @new.Spec ?? old.Spec));
        }

        result.Effects = RuleMeasure.Of(newTariff, risks, oldTariff, cancel);
        result.Warnings.Add([.. oldRisks.Warnings(), .. newRisks.Warnings(), .. changes.Warnings]);
        return (result, changes);
    }

    /// <summary>What a tariff's rules and its bounds on renewals do to some risks. It has no rows if there are neither.</summary>
    /// <param name="tariff">Has the rules.</param>
    /// <param name="risks">The book.</param>
    /// <param name="lastYear">Its premiums stand for last year's, if the risks have no column of them.</param>
    /// <param name="cancel">Stops the work.</param>
    public static RuleEffects MeasureRules(
        Tariff tariff,
        Table risks,
        Tariff? lastYear = null,
        CancellationToken cancel = default
    )
    {
        var earlier = lastYear is null ? null : new CheckedProduct(lastYear);
        RequireOneCurrency(earlier?.Plan.Currency.Code ?? "", tariff.Currency);
        return RuleMeasure.Of(new CheckedProduct(tariff), risks, earlier, cancel) ?? new RuleEffects();
    }

    private static void RequireOneCurrency(string old, string @new) =>
        InputException.Unless(
            old == @new || old.Length == 0 || @new.Length == 0,
            $"One tariff is in {old} and the other in {@new}, so their premiums do not compare.",
            "currency"
        );

    /// <summary>Those of the tariff's id columns that the file has; null if it has none.</summary>
    private static Column[]? IdColumns(Tariff tariff, Table risks)
    {
        var names = tariff.Spec?.Policies.IdColumns() ?? [];
        Column[] found = [.. names.DefaultIfEmpty("id").Select(risks.Find).OfType<Column>()];
        return found.Length > 0 ? found : null;
    }
}
