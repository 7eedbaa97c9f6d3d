using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Web.Quotes;

/// <summary>What a tariff's rules have made of a risk.</summary>
internal static class QuoteOutcomes
{
    /// <summary>A declined risk has no total.</summary>
    public static bool IsDeclined(this Quote quote) => quote.Outcome == "decline";

    public static bool IsReferred(this Quote quote) => quote.Outcome == "refer";

    /// <summary>Only an underwriter can accept a referred quote, so that settles the referral.</summary>
    public static bool NeedsUnderwriter(this SavedQuote saved) =>
        saved.Quote.IsReferred() && saved.Status != QuoteStatus.Accepted;

    /// <summary>The reasons for the outcome. A declined risk may meet rules that refer too, and those are left out.</summary>
    public static IEnumerable<string> ReasonsForOutcome(this Quote quote) =>
        quote.Reasons.Where(reason => reason.Outcome == quote.Outcome).Select(reason => reason.Reason);

    public static string Premium(this Locale show, Quote quote) =>
        quote.IsDeclined() ? "Declined" : show.Money(quote.Total, quote.Currency);
}
