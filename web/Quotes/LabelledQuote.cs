using Grpc.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Web.Quotes;

/// <summary>A saved quote, with the labels of the version that priced it.</summary>
public sealed record LabelledQuote(SavedQuote Saved, FieldLabels Labels)
{
    public static async Task<LabelledQuote> ReadAsync(
        Clients services,
        Locale show,
        string id,
        CancellationToken cancel
    )
    {
        var saved = await services.QuoteAsync(id, cancel);
        var inForce = await InForceAsync(services, saved.Quote, cancel);

        // A broker may not read a version, so the labels are those in force on the quote's first day.
        var isSameVersion = inForce?.TariffId == saved.Quote.TariffId;
        var own = isSameVersion || services.User.IsBrokerOnly ? [] : await FieldsAsync(services, saved.Quote, cancel);
        return new LabelledQuote(saved, new FieldLabels([.. own, .. inForce?.Labelled() ?? []], show));
    }

    private static async Task<IEnumerable<RatingField>> FieldsAsync(
        Clients services,
        Quote quote,
        CancellationToken cancel
    )
    {
        try
        {
            var tariff = (await services.TariffAsync(quote.TariffId, cancel)).Tariff;
            return [.. tariff.Fields, .. tariff.Covers.SelectMany(cover => cover.Rates.Fields)];
        }
        catch (RpcException down) when (down.StatusCode is StatusCode.Unavailable or StatusCode.Unimplemented)
        {
            // Quoting goes on without the Tariffs service, and so does a quote's page, with the columns' own names.
            return [];
        }
    }

    private static async Task<DescribeTariffResponse?> InForceAsync(
        Clients services,
        Quote quote,
        CancellationToken cancel
    )
    {
        var wanted = new DescribeTariffRequest { Tariff = quote.Tariff, StartDate = quote.StartDate };
        try
        {
            return await services.Quoting.DescribeTariffAsync(wanted, cancellationToken: cancel);
        }
        catch (RpcException gone)
            when (gone.StatusCode is StatusCode.NotFound or StatusCode.FailedPrecondition or StatusCode.Unavailable)
        {
            return null;
        }
    }
}
