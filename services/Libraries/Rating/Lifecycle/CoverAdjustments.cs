using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;
using Change = Ratebook.Protos.Rates.V1.Adjustment.ChangeOneofCase;

namespace Ratebook.Rating.Lifecycle;

/// <summary>
/// Adjusts the covers of a product. Each keeps its own adjustments, so that it can be fitted again alone, and the
/// product keeps them all in their order.
/// </summary>
internal static class CoverAdjustments
{
    /// <summary>Changes the product, and returns what was done in words.</summary>
    public static async Task<string> ApplyAsync(
        Tariff product,
        Adjustment adjustment,
        Func<IFittingStages> data,
        CancellationToken cancel
    )
    {
        var own = new Adjustment(adjustment) { Cover = "" };
        List<string> summaries = [];
        foreach (var cover in CoversOf(product, adjustment))
        {
            await ReplaceAsync(product, cover, view => Adjustments.ApplyAsync(view, own, data, cancel));
            summaries.Add(TariffCovers.Prefix(cover.Name) + cover.Rates.Adjustments[^1].Summary);
        }

        ProductFitting.SumUp(product);
        return string.Join(". ", summaries);
    }

    public static async Task<Tariff> HoldOutAsync(
        Tariff given,
        Holdout holdout,
        IFittingStages stages,
        CancellationToken cancel
    )
    {
        var product = given.Clone();
        foreach (var cover in product.Covers)
        {
            await ReplaceAsync(product, cover, view => Adjustments.HoldOutAsync(view, holdout, stages, cancel));
        }

        product.Spec.Holdout = holdout;
        return await stages.ComputeAsync(files => ProductFitting.Complete(product, files, cancel), cancel);
    }

    public static async Task<Tariff> WithoutLastAsync(Tariff given, IFittingStages stages, CancellationToken cancel)
    {
        var product = given.Clone();
        var last = product.Adjustments[^1];
        product.Adjustments.RemoveAt(product.Adjustments.Count - 1);
        if (PolicyAdjustments.IsOne(last))
        {
            PolicyAdjustments.Reset(product);
            foreach (var earlier in product.Adjustments.Where(PolicyAdjustments.IsOne))
            {
                PolicyAdjustments.Apply(product, earlier);
            }

            return product;
        }

        foreach (var cover in CoversOf(product, last))
        {
            await ReplaceAsync(product, cover, view => Adjustments.WithoutLastAsync(view, stages, cancel));
        }

        ProductFitting.SumUp(product);
        return product;
    }

    private static async Task ReplaceAsync(Tariff product, RatedCover cover, Func<Tariff, Task<Tariff>> change)
    {
        var changed = await TariffCovers.WithinAsync(cover.Name, () => change(product.View(cover)));
        cover.Rates = TariffCovers.ToStored(changed);

        // Fixed relativities become part of the model.
        product.Spec?.FindCover(cover.Name)?.Frequency = changed.Spec.Frequency.Clone();
    }

    private static List<RatedCover> CoversOf(Tariff product, Adjustment adjustment)
    {
        if (adjustment.Cover.Length > 0)
        {
            return [product.CoverNamed(adjustment.Cover)];
        }

        var factor = (adjustment.Select ?? adjustment.Fix)?.Factor
            ?? adjustment.Round?.Factor
            ?? adjustment.Cap?.Factor
            ?? "";
        List<RatedCover> covers =
        [
            .. product.Covers.Where(cover =>
                factor.Length == 0 || Relativities.FactorOrNull(cover.Rates, factor) is not null
            ),
        ];
        InputException.Unless(covers.Count > 0, $"No cover has a factor {Wording.Quoted(factor)}.", "factor");
        InputException.Unless(
            covers.Count == 1 || adjustment.ChangeCase is not (Change.Select or Change.Fix or Change.BonusMalus),
            $"This change is for one cover. Choose from {Wording.List(covers.Select(cover => cover.Name))}.",
            "cover"
        );
        return covers;
    }
}
