using System.Globalization;
using Ratebook.Protos.Quoting.V1;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Quoting;

/// <summary>
/// What a caller is shown of a price. A broker gets what the customer pays, and no rate, factor or loading. Its fields
/// are named one by one, so that a new field of a quote stays hidden until it is added here.
/// </summary>
internal static class BrokerView
{
    public static Quote ShownTo(this Quote quote, Caller caller)
    {
        if (!caller.IsBrokerOnly)
        {
            return quote;
        }

        return new Quote
        {
            Total = quote.Total,
            Currency = quote.Currency,
            Lines = { quote.Total.Length == 0 ? [] : PremiumAndTaxes(quote) },
            Tariff = quote.Tariff,
            TariffId = quote.TariffId,
            TariffVersion = quote.TariffVersion,
            StartDate = quote.StartDate,
            Exposure = quote.Exposure,
            NextYearTotals = { quote.NextYearTotals },
            Warnings = { quote.Warnings },
            Outcome = quote.Outcome,
            Reasons = { quote.Reasons },
            Covers =
            {
                quote.Covers.Select(part => new CoverPart
                {
                    Cover = part.Cover,
                    Label = part.Label,
                    Scale = part.Scale,
                }),
            },
            Scale = quote.Scale,
        };
    }

    public static Renewal? ShownTo(this Renewal? renewal, Caller caller)
    {
        if (renewal is null || !caller.IsBrokerOnly)
        {
            return renewal;
        }

        return new Renewal
        {
            QuoteId = renewal.QuoteId,
            Number = renewal.Number,
            PreviousTotal = renewal.PreviousTotal,
        };
    }

    public static SavedQuote ShownTo(this SavedQuote saved, Caller caller)
    {
        if (!caller.IsBrokerOnly)
        {
            return saved;
        }

        return new SavedQuote(saved) { Quote = saved.Quote.ShownTo(caller), Renewal = saved.Renewal.ShownTo(caller) };
    }

    private static List<QuoteLine> PremiumAndTaxes(Quote quote)
    {
        var taxes = quote.Lines.Where(line => line.Kind == "tax").ToList();
        var beforeTax = Money(quote.Total) - taxes.Sum(tax => Money(tax.Amount));
        return
        [
            new QuoteLine { Kind = "premium", Amount = beforeTax.ToString(CultureInfo.InvariantCulture) },
            .. taxes,
        ];
    }

    private static decimal Money(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);
}
