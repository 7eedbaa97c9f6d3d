using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Quoting;

/// <summary>Renews saved quotes under the version that is in force when their next cover starts.</summary>
internal sealed class Renewals(PublishedTariffs tariffs, ClassFactors classFactors, QuoteStore store)
{
    public async Task<QuoteInput> NextYearAsync(GetRenewalRequest request, Caller caller)
    {
        var previous = await store.GetAsync(request.QuoteId, caller);
        var start = RenewalRisk.Start(previous);
        var inForce = await tariffs.FindAsync(previous.Quote.Tariff, start);
        return RenewalRisk.NextYear(previous, inForce.Tariff, request.Claims, request.CoverClaims);
    }

    /// <summary>
    /// Walks back from the new quote to the old one. Each step puts one thing back as it was and prices the risk again,
    /// and what is left at the end is due to the rates.
    /// </summary>
    public async Task<Renewal> ExplainAsync(string quoteId, QuoteInput input, Quote quote, Caller caller)
    {
        var previous = await store.GetAsync(quoteId, caller);
        InputException.Unless(
            previous.Quote.Currency == quote.Currency,
            "The renewed quote is in another currency, so the two do not compare. Make a new quote instead.",
            "renews"
        );
        var start = Days.Parse(quote.StartDate, "start_date");
        var inForce = await tariffs.FindAsync(quote.Tariff, start);
        if (inForce.Publication.TariffId != quote.TariffId)
        {
            throw new InputException(
                "Another version has just come into force. Try again.",
                "renews",
                Refusal.Conflict
            );
        }

        var walk = new RenewalWalk(inForce, start, input, quote, EstimateAsync);
        return new Renewal
        {
            QuoteId = previous.QuoteId,
            Number = previous.Number,
            PreviousTotal = previous.Quote.Total,
            Changes = { await walk.BackToAsync(previous) },
        };

        async Task<double> EstimateAsync(int cover, string riskClass)
        {
            var (estimate, _) = await classFactors.GetAsync(inForce.SchemeOf(cover), riskClass);
            return estimate.Estimate;
        }
    }
}
