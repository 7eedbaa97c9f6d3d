using System.Diagnostics.Metrics;
using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Hosting;

namespace Ratebook.Quoting;

/// <summary>Prices a risk with the version in force and the current class factors.</summary>
internal sealed class Quoter(PublishedTariffs tariffs, ClassFactors classFactors, TimeProvider time)
{
    public static readonly Counter<long> Quotes = Telemetry.Meter.CreateCounter<long>(
        "ratebook.quotes",
        description: "Risks priced."
    );
    private static readonly Counter<long> StaleQuotes = Telemetry.Meter.CreateCounter<long>(
        "ratebook.quotes.stale",
        description: "Quotes given with a last known class factor."
    );
    public static readonly Notice StaleClass = new(
        "class-factor-stale",
        "Credibility could not be reached, so the last known class factor was used."
    );
    public static readonly Notice StaleTariff = new(
        "tariff-unconfirmed",
        "Tariffs could not be reached, so the version last known to be in force was used."
    );

    public static Warning ToMessage(Notice notice) => new() { Code = notice.Code, Message = notice.Message };

    public async ValueTask<Quote> QuoteAsync(QuoteInput? input, Caller caller, bool nextYear = false)
    {
        if (input is null)
        {
            throw new InputException("An input is needed.", "input");
        }

        if (input.Discretion is { Change: not 0 } && !caller.May(Role.Underwriter))
        {
            throw new InputException(
                "Only an underwriter may add a discount or a load.",
                "discretion",
                Refusal.Forbidden
            );
        }

        var start = Days.ParseOrToday(input.StartDate, "start_date", time);
        var inForce = await tariffs.FindAsync(input.Tariff, start);
        var request = new QuoteRequest(inForce.Tariff, input, start);
        var classes = new KnownClass[request.Covers.Count];
        for (var i = 0; i < classes.Length; i++)
        {
            if (request.Covers[i] is { Class: { } name } cover)
            {
                var scheme = inForce.SchemeOf(cover.Place);
                var (estimate, isStale) = await classFactors.GetAsync(scheme, name);
                classes[i] = new KnownClass(scheme, estimate, isStale);
            }
        }

        var quote = Price(request, classes, nextYear);
        if (request.IsDeclined && !input.AcceptsDecline)
        {
            throw Declined(quote);
        }

        quote.TariffId = inForce.Publication.TariffId;
        quote.TariffVersion = inForce.Publication.Number;
        if (inForce.Stale)
        {
            quote.Warnings.Add(ToMessage(StaleTariff));
        }

        Quotes.Add(1);
        return quote;
    }

    /// <summary>The refusal for a caller that needs a price, or that may not know of outcomes.</summary>
    public static InputException Declined(Quote quote)
    {
        var reasons = quote.Reasons.Where(reason => reason.Outcome == quote.Outcome).Select(reason => reason.Reason);
        return new InputException($"The risk is declined: {string.Join("; ", reasons)}.", "risk", Refusal.Precondition);
    }

    private static Quote Price(QuoteRequest request, KnownClass[] classes, bool nextYear)
    {
        Span<double> factors = stackalloc double[classes.Length];
        for (var i = 0; i < factors.Length; i++)
        {
            factors[i] = classes[i].Estimate?.Estimate ?? 1;
        }

        var quote = request.Quote(factors, nextYear);
        if (classes is [{ Estimate: { } first }, ..])
        {
            quote.SchemeId = classes[0].Scheme;
            quote.ClassRevision = first.Revision;
            quote.ClassCalibration = first.Calibration;
        }

        for (var i = 0; i < quote.Covers.Count; i++)
        {
            if (classes[i].Estimate is { } estimate)
            {
                quote.Covers[i].SchemeId = classes[i].Scheme;
                quote.Covers[i].ClassRevision = estimate.Revision;
                quote.Covers[i].ClassCalibration = estimate.Calibration;
            }
        }

        quote.ClassFactorStale = Array.Exists(classes, known => known.IsStale);
        if (quote.ClassFactorStale)
        {
            quote.Warnings.Add(ToMessage(StaleClass));
            StaleQuotes.Add(1);
        }

        return quote;
    }

    /// <summary>Where a cover's class factor comes from. It has no estimate if the cover has no risk classes.</summary>
    private readonly record struct KnownClass(string Scheme, ClassEstimate? Estimate, bool IsStale);
}
