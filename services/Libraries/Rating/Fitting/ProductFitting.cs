using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Penalised;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Fits each cover of a product as a tariff of its own, and puts them together.</summary>
internal static class ProductFitting
{
    private const double ShareOfTheCovers = 0.95;

    /// <param name="spec">Checked, and with covers.</param>
    /// <param name="stages">Has the portfolio.</param>
    /// <param name="options">For the whole fit.</param>
    /// <param name="fitCover">Fits one cover's spec.</param>
    /// <param name="cancel">Stops the work.</param>
    public static async Task<Tariff> FitAsync(
        Spec spec,
        IFittingStages stages,
        FitOptions options,
        Func<Spec, FitOptions, Task<Tariff>> fitCover,
        CancellationToken cancel
    )
    {
        foreach (var cover in spec.Covers)
        {
            InputException.Unless(
                cover is { Frequency: not null, Severity: not null },
                $"{TariffCovers.Prefix(cover.Name)}It needs a 'frequency' and a 'severity'. Write {{}} for one without factors.",
                $"covers.{cover.Name}"
            );
        }

        // A fault of the files belongs to no one cover.
        await stages.ComputeAsync(files => files.BookFor(spec), cancel);

        var product = new Tariff { Spec = spec.Clone(), Fit = new FitReport() };
        foreach (var (place, cover) in spec.Covers.Index())
        {
            var own = OptionsOf(options, cover.Name, place, spec.Covers.Count);
            var rates = await TariffCovers.WithinAsync(cover.Name, () => fitCover(spec.ForCover(cover.Name), own));
            TariffCovers.CopyShared(rates, product);
            product.Covers.Add(ToCover(cover, rates));
        }

        product.Loadings = spec.Loadings?.Clone();
        product.PricedFor = spec.PricedFor();
        if (spec.Complement is not null)
        {
            product.Spec.Complement.Tariff = ComplementTables.Slim(spec.Complement).ToByteString();
        }

        PolicyRules.SetFromSpec(product);
        options.Progress?.Invoke("Putting the covers together", ShareOfTheCovers);
        return await stages.ComputeAsync(files => Complete(product, files, cancel), cancel);
    }

    /// <summary>Measures a product whose covers have just been fitted.</summary>
    public static Tariff Complete(Tariff product, PortfolioFiles files, CancellationToken cancel)
    {
        var checkedProduct = new CheckedProduct(product);
        var data = Dataset.Of(files, product.Spec);
        var fit = product.Fit;
        fit.Portfolio = data.Book.Totals;
        fit.Files.Clear();
        fit.Files.Add(product.Covers[0].Rates.Fit.Files);
        fit.Effects = RuleMeasure.Of(checkedProduct, files.Policies, lastYear: null, cancel);
        fit.Indication = product.Spec.HasIndication()
            ? BookIndication.OfFit(files, product, inForce: null, cancel)
            : null;
        fit.Validation = null;
        if (product.Covers.All(cover => cover.Rates.Fit.Validation is not null))
        {
            var rates = ProductRates.Of(checkedProduct, data.HeldOut ?? data.Book, cancel);
            var scores = product.Covers.Select(cover => (cover.Name, cover.Rates.Fit.Validation.Clone()));
            fit.Validation = ProductScore.Of(rates, [.. scores], BookScore.DefaultBuckets, cancel);
        }

        SumUp(product);
        return product;
    }

    /// <summary>Brings the covers' warnings and charges into the product's fit.</summary>
    public static void SumUp(Tariff product)
    {
        if (product.Fit is not { } fit)
        {
            return;
        }

        var ofCovers = product.Covers.Select(cover => (cover.Name, cover.Rates.Fit)).ToList();
        fit.Warnings.Clear();
        fit.Warnings.Add(ProductScore.Warnings(ofCovers, own => own.Warnings));
        fit.Warnings.Add(fit.Carried.Where(outcome => outcome.Problem.Length > 0).Select(NotCarried));
        fit.Charged = ProductScore.Charged(ofCovers, own => own.Charged, fit.Portfolio.Exposure);
    }

    /// <summary>The warning for an adjustment of an earlier version that a fit could not repeat.</summary>
    public static Warning NotCarried(CarriedAdjustment lost) =>
        new()
        {
            Code = "not-carried",
            Message = $"Not carried over from the earlier version: {lost.Summary}. {lost.Problem}",
        };

    private static RatedCover ToCover(CoverSpec cover, Tariff rates) =>
        new()
        {
            Name = cover.Name,
            Label = cover.Label,
            Types_ = { cover.Types_ },
            Held = cover.Held,
            Rates = TariffCovers.ToStored(rates),
        };

    private static FitOptions OptionsOf(FitOptions whole, string cover, int place, int covers) =>
        whole with
        {
            Progress = (stage, done) =>
                whole.Progress?.Invoke($"{cover}: {stage}", ShareOfTheCovers * (place + done) / covers),
        };
}
