using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;

namespace Ratebook.Quoting;

/// <summary>Sets the mix of a tariff's latest saved quotes against that of the data which a version was fitted to.</summary>
internal sealed class QuoteDrift(
    PublishedTariffs published,
    TariffsService.TariffsServiceClient tariffs,
    QuoteStore store,
    TimeProvider time
)
{
    private const int DefaultQuotes = 10_000;
    private const int MaxQuotes = 100_000;

    public async Task<GetQuoteDriftResponse> MeasureAsync(GetQuoteDriftRequest request, CancellationToken cancel)
    {
        var limit =
            request.MaxQuotes == 0 ? DefaultQuotes : Choice.Between(request.MaxQuotes, "max_quotes", 1, MaxQuotes);
        var (product, response) = await VersionAsync(request, cancel);
        var filter = new ListQuotesRequest
        {
            Tariff = response.Tariff,
            Status = request.Status,
            SavedFrom = request.SavedFrom,
            SavedUntil = request.SavedUntil,
        };

        var mix = new QuoteMix(product);
        await foreach (var saved in store.LatestAsync(filter, cancel))
        {
            if (response.Quotes == limit)
            {
                response.HasMore = true;
                break;
            }

            mix.Add(saved);
            response.FirstDay = Days.Text(DateOnly.FromDateTime(saved.CreateTime.ToDateTime()));
            response.LastDay = response.Quotes == 0 ? response.FirstDay : response.LastDay;
            response.Quotes++;
        }

        response.Mix.Add(mix.Drifts());
        response.Warnings.Add(mix.Warnings().Select(Quoter.ToMessage));
        return response;
    }

    private static GetQuoteDriftResponse Naming(string name, string tariffId, int number) =>
        new()
        {
            Tariff = name,
            TariffId = tariffId,
            TariffVersion = number,
        };

    /// <summary>The version, and a response that names it.</summary>
    private async Task<(CheckedProduct, GetQuoteDriftResponse)> VersionAsync(
        GetQuoteDriftRequest request,
        CancellationToken cancel
    )
    {
        if (request.TariffId.Length == 0)
        {
            var (inForce, product, _, _) = await published.FindAsync(request.Tariff, time.Today());
            return (product, Naming(inForce.Name, inForce.TariffId, inForce.Number));
        }

        // It may be a draft, which can change, so it stays out of the versions that are held for pricing.
        var stored = await tariffs.GetTariffAsync(new() { TariffId = request.TariffId }, cancellationToken: cancel);
        var version = stored.Version;
        InputException.Unless(
            request.Tariff.Length == 0 || request.Tariff == version.Name,
            $"That is a version of {Wording.Quoted(version.Name)}, not of {Wording.Quoted(request.Tariff)}.",
            "tariff_id"
        );
        return (new CheckedProduct(stored.Tariff), Naming(version.Name, version.TariffId, version.Number));
    }
}
