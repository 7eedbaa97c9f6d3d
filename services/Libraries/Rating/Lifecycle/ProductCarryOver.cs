using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Lifecycle;

/// <summary>Carries adjustments over to a new fit where either version has covers. Covers are matched by name.</summary>
internal static class ProductCarryOver
{
    public static async Task<Tariff> FitAsync(
        Spec spec,
        Tariff source,
        IFittingStages stages,
        FitOptions options,
        CancellationToken cancel
    )
    {
        var tariff = spec.IsProduct()
            ? await ProductFitting.FitAsync(spec, stages, options, FitCoverAsync, cancel)
            : await TariffFitting.FitAsync(spec, stages, options, cancel);

        var outcomes = source
            .Adjustments.Where(PolicyAdjustments.IsOne)
            .Select(adjustment => Outcome(adjustment, source, tariff))
            .ToList();
        foreach (var (name, rates) in source.Views())
        {
            var own = tariff.FindCover(name)?.Rates.Fit;
            outcomes.AddRange(
                (own?.Carried ?? Lost(rates)).Select(outcome => new CarriedAdjustment(outcome)
                {
                    Summary = TariffCovers.Prefix(name) + outcome.Summary,
                })
            );
        }

        tariff.Fit.Carried.Add(outcomes);
        if (!spec.IsProduct())
        {
            tariff.Fit.Warnings.Add(
                outcomes.Where(outcome => outcome.Problem.Length > 0).Select(ProductFitting.NotCarried)
            );
            return tariff;
        }

        foreach (var cover in tariff.Covers)
        {
            TakeOver(tariff, cover);
        }

        ProductFitting.SumUp(tariff);
        return tariff;

        Task<Tariff> FitCoverAsync(Spec own, FitOptions ownOptions) =>
            source.FindCover(own.Cover) is { } earlier
                ? CarryOver.FitAsync(own, source.View(earlier), stages, ownOptions, cancel)
                : TariffFitting.FitAsync(own, stages, ownOptions, cancel);
    }

    private static CarriedAdjustment Outcome(Adjustment adjustment, Tariff source, Tariff fitted) =>
        new()
        {
            Summary = adjustment.Summary,
            Problem = PolicyAdjustments.IsKept(adjustment, source, fitted) ? "" : CarryOver.OwnSetting,
        };

    private static IEnumerable<CarriedAdjustment> Lost(Tariff rates) =>
        rates
            .Adjustments.Where(adjustment => !PolicyAdjustments.IsOne(adjustment))
            .Select(adjustment => new CarriedAdjustment
            {
                Summary = adjustment.Summary,
                Problem = "The new model has other covers.",
            });

    // The product lists what was carried over, and warns of the rest.
    private static void TakeOver(Tariff product, RatedCover cover)
    {
        var fit = cover.Rates.Fit;
        foreach (var lost in fit.Carried)
        {
            fit.Warnings.Remove(ProductFitting.NotCarried(lost));
        }

        foreach (var adjustment in cover.Rates.Adjustments)
        {
            var summary = TariffCovers.Prefix(cover.Name) + adjustment.Summary;
            product.Adjustments.Add(new Adjustment(adjustment) { Cover = cover.Name, Summary = summary });
        }
    }
}
