using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Pricing;

/// <summary>One risk, read against a rate card. With its class's factor it becomes a quote.</summary>
public sealed class RatedRisk(RateCard card, QuoteInput input, DateOnly start)
{
    private readonly QuoteRequest request = new(card.Product, input, start);

    public AnnualRate Rate => AnnualRate.Of(card.Plan, card.Plan.Rate(Cover.Risk.Values.Span));

    /// <summary>Null if the tariff has no risk classes.</summary>
    public string? Class => request.IsDeclined ? null : Cover.Class;

    private CoverRequest Cover =>
        request.IsDeclined
            ? throw new InputException("A rule declines the risk, so it has no rate.", "risk")
            : request.Covers[0];

    /// <summary>A date field; today (UTC) if it is empty.</summary>
    public static DateOnly Day(string text, string field) => Days.ParseOrToday(text, field, TimeProvider.System);

    public static string Text(DateOnly day) => Days.Text(day);

    public Quote Quote(double classFactor, bool nextYear = false) => request.Quote([classFactor], nextYear);
}
