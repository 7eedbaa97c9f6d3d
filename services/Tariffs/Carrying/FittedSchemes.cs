using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Review;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Carrying;

/// <summary>A credibility scheme, with the rates whose expected claims are its weights.</summary>
/// <param name="Id">The scheme.</param>
/// <param name="Cover">Empty for a tariff without covers.</param>
/// <param name="Rates">The cover's view.</param>
/// <param name="Version">A publication that uses the scheme.</param>
internal sealed record FittedScheme(string Id, string Cover, Tariff Rates, PublicationRow Version);

/// <summary>Finds the rates and the data behind schemes, and restates records from one scheme for another.</summary>
internal sealed class FittedSchemes(
    VersionStore versions,
    FittingServices fitting,
    PortfoliosService.PortfoliosServiceClient portfolios
)
{
    /// <summary>Each scheme once. Of the versions that share one, an imported one comes last, since it has no data.</summary>
    public async Task<List<FittedScheme>> OfAsync(IEnumerable<PublicationRow> publications)
    {
        List<FittedScheme> schemes = [];
        foreach (
            var version in publications.OrderBy(row => row.PortfolioId.Length == 0).DistinctBy(row => row.SchemeId)
        )
        {
            var (tariff, _) = await versions.ContentAsync(version.TariffId);
            var withClasses = tariff.Views().Where(view => view.Rates.Classes is not null);
            var ids = Schemes.Split(version.SchemeId);
            schemes.AddRange(ids.Zip(withClasses, (id, view) => new FittedScheme(id, view.Cover, view.Rates, version)));
        }

        return [.. schemes.DistinctBy(scheme => scheme.Id)];
    }

    /// <summary>A service that cannot be reached is a failure. Data that is gone only leaves the records behind.</summary>
    public async Task<RestatedRecord[]> RestateAsync(
        List<LedgerEntry> records,
        FittedScheme from,
        FittedScheme to,
        CancellationToken cancel
    )
    {
        RestatedRecord[] LeaveBehind(string problem) =>
            RecordRestating.WithoutData(records, from.Rates, to.Rates, problem);

        var portfolioId = to.Version.PortfolioId;
        if (portfolioId.Length == 0)
        {
            return LeaveBehind("The new version was imported, so the server has no data to restate them on.");
        }

        try
        {
            var found = await portfolios.GetPortfolioAsync(
                new() { PortfolioId = portfolioId },
                cancellationToken: cancel
            );
            var uploadTime = found.Portfolio.CreateTime.ToDateTimeOffset();
            var data = fitting.On(portfolioId);
            return await data.ComputeAsync(
                files => RecordRestating.Of(records, from.Rates, to.Rates, new UploadedData(files, uploadTime), cancel),
                cancel
            );
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
        {
            return LeaveBehind("The new version's portfolio has been deleted, so there is no data to restate them on.");
        }
        catch (InputException refusal) when (refusal.Refusal == Refusal.Invalid)
        {
            return LeaveBehind(refusal.Message);
        }
    }
}
