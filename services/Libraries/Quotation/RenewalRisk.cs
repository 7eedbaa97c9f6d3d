using System.Globalization;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A saved quote's risk, read for a tariff that may be a later version than the one that priced it.</summary>
internal static class RenewalRisk
{
    /// <summary>The first day after the quote's cover.</summary>
    public static DateOnly Start(SavedQuote previous)
    {
        if (previous.Input.EndDate.Length > 0)
        {
            return Days.Parse(previous.Input.EndDate, "end_date").AddDays(1);
        }

        return CoverTerm.Of(previous.Quote.Exposure).RenewalDate(Days.Parse(previous.Quote.StartDate, "start_date"));
    }

    /// <summary>A year's cover from <see cref="Start"/>. An underwriter's change is not carried on.</summary>
    /// <param name="previous">The quote to renew.</param>
    /// <param name="product">The version that will price it.</param>
    /// <param name="claims">During the quote's cover. With covers, those of the first one held.</param>
    /// <param name="coverClaims">Those of other covers, by name.</param>
    public static QuoteInput NextYear(
        SavedQuote previous,
        CheckedProduct product,
        int claims,
        IDictionary<string, int>? coverClaims = null
    )
    {
        var quote = previous.Quote;
        var claimsOfCover = ClaimsByCover(quote, claims, coverClaims ?? new Dictionary<string, int>());
        var next = AsItWas(previous.Input, quote, product);
        next.StartDate = Days.Text(Start(previous));
        next.ClearExposure();
        next.Discretion = null;
        Advance(next, product, Math.Round(quote.Exposure, MidpointRounding.AwayFromZero));
        if (product.Message.Renewal is { } renewal)
        {
            next.Risk[renewal.Previous] = AnnualTotal(quote, product);
        }

        foreach (var cover in product.Covers)
        {
            // A cover that was not held has no year to add to its record.
            var part = PartOf(quote, cover, isFirst: cover == product.Covers[0]);
            if (part is not null)
            {
                AddYear(
                    next,
                    product,
                    cover,
                    part,
                    quote.Exposure,
                    claimsOfCover.GetValueOrDefault(Cells.NameKey(part.Cover))
                );
            }
        }

        return next;
    }

    /// <summary>A quote's input in one form: the product's inputs with decimal points, an exposure and a history.</summary>
    public static QuoteInput AsItWas(QuoteInput input, Quote quote, CheckedProduct product)
    {
        var texts = new RiskTexts(input, product, Days.Parse(quote.StartDate, "start_date"));
        var plain = new QuoteInput
        {
            Tariff = quote.Tariff,
            Exposure = quote.Exposure,
            Decimal = "point",
            Discretion = input.Discretion?.Clone(),
        };
        foreach (var field in product.Inputs)
        {
            var text = texts.Take(field.Name);
            if (Cells.IsMissing(text ?? "") && StartColumns(product).Contains(field.Name))
            {
                text = quote.StartDate;
            }

            var isNumber =
                field.Kind is FieldKind.Banded or FieldKind.Numeric
                || field.Option is not null
                || IsNumber(product, field.Name);
            if (text is not null || field.Role is "" or InputFields.CoverRole)
            {
                plain.Risk[field.Name] = isNumber ? WithPoint(text ?? "", input.Decimal) : text ?? "";
            }
        }

        var readers = product.Covers.SelectMany(cover => cover.Rates.Readers);
        foreach (var fallback in readers.Select(reader => reader.Fallback).OfType<FallbackReader>())
        {
            CopyFallbackColumns(fallback, texts, plain, input.Decimal);
        }

        var history = CoverRequest.ReadHistory(product.Covers[0].Rates, input, texts);
        plain.History = history.IsEmpty ? null : ToMessage(history);
        return plain;
    }

    private static History ToMessage(ClaimHistory history)
    {
        var message = new History { Years = history.Years, Claims = (int)history.Claims };
        if (history.Expected is { } expected)
        {
            message.Expected = expected;
        }

        return message;
    }

    private static Dictionary<string, int> ClaimsByCover(Quote quote, int ofFirst, IDictionary<string, int> ofOthers)
    {
        List<string> held = [.. quote.Covers.Select(part => part.Cover)];
        var claims = new Dictionary<string, int> { [Cells.NameKey(held.FirstOrDefault(""))] = ofFirst };
        foreach (var (name, count) in ofOthers)
        {
            var key = Cells.NameKey(name);
            if (!held.Exists(cover => Cells.NameKey(cover) == key))
            {
                throw TariffCovers.NoSuchCover(name, held, "cover_claims");
            }

            InputException.Unless(
                claims.GetValueOrDefault(key) == 0,
                $"The claims of {Wording.Quoted(name)} are given twice.",
                "cover_claims"
            );
            claims[key] = count;
        }

        InputException.Unless(
            claims.Values.All(count => count is >= 0 and <= ClaimHistory.MaxClaims),
            "The claims during the cover must be a whole number from 0 to 1,000.",
            "claims"
        );
        return claims;
    }

    // A version without covers and one with them meet in the first cover.
    private static CoverPart? PartOf(Quote quote, CheckedCover cover, bool isFirst)
    {
        if (quote.Covers.Count > 0)
        {
            var named = quote.Covers.FirstOrDefault(part => Cells.NameKey(part.Cover) == Cells.NameKey(cover.Name));
            return cover.Name.Length == 0 ? quote.Covers[0] : named;
        }

        var whole = new CoverPart { Scale = quote.Scale };
        if (quote.HasRenewalHistoryExpected)
        {
            whole.RenewalHistoryExpected = quote.RenewalHistoryExpected;
        }

        return isFirst ? whole : null;
    }

    private static void AddYear(
        QuoteInput next,
        CheckedProduct product,
        CheckedCover cover,
        CoverPart part,
        double years,
        int claims
    )
    {
        var before = CoverRequest.ReadHistory(cover.Rates, next, new RiskTexts(next, product, default));

        // Λ of another version is in terms of other frequencies, but it alone knows the cars and places of past years.
        var carriesExpected = before.Expected is not null || cover.Plan.BonusMalus?.Basis == HistoryBasis.OwnYears;
        double? expected = carriesExpected && part.HasRenewalHistoryExpected ? part.RenewalHistoryExpected : null;
        var record = ClaimHistory.Observed(Math.Round(before.Years + years, 4), before.Claims + claims, expected);
        if (cover == product.Covers[0])
        {
            next.History = ToMessage(record);
        }
        else if (product.NeedsRecordOf(cover))
        {
            var names = cover.Rates.HistoryColumns[^1];
            next.Risk[names.Years] = Text(record.Years);
            next.Risk[names.Claims] = Text(record.Claims);
            next.Risk[names.Expected] = expected is { } stated ? Text(stated) : "";
        }

        // A driver who comes from a version without a scale enters it with this year behind them.
        if (cover.Plan.Scale is { } scale)
        {
            var level = Math.Min(part.Scale?.Level ?? scale.Entry, scale.Relativities.Length - 1);
            next.Risk[scale.Column] = Text(scale.Next(level, claims));
        }
    }

    private static void Advance(QuoteInput next, CheckedProduct product, double years)
    {
        var advancing = product
            .Message.AllFields()
            .Where(field => field.Advances && product.Derivations.Find(field.ColumnName()) is null);
        foreach (var input in product.Inputs.Where(input => advancing.Any(field => field.Reads(input.Name))))
        {
            if (double.TryParse(next.Risk[input.Name], CultureInfo.InvariantCulture, out var number))
            {
                next.Risk[input.Name] = Text(number + years);
            }
        }

        foreach (var column in StartColumns(product).Where(next.Risk.ContainsKey))
        {
            next.Risk[column] = next.StartDate;
        }
    }

    private static IEnumerable<string> StartColumns(CheckedProduct product) =>
        product
            .Derivations.All.OfType<YearsBetween>()
            .Where(years => years.EndsOnStartDate)
            .Select(years => years.Columns[1]);

    private static bool IsNumber(CheckedProduct product, string column) =>
        product.Message.AllFields().Any(field => field.Kind != FieldKind.Categorical && field.Reads(column))
        && product.Derivations.Find(column) is null;

    // A version without bounds records no annual total, so a shorter cover's total is scaled up.
    private static string AnnualTotal(Quote quote, CheckedProduct product)
    {
        if (quote.AnnualTotal.Length > 0)
        {
            return quote.AnnualTotal;
        }

        var total = double.Parse(quote.Total, CultureInfo.InvariantCulture);
        return product.Plan.Currency.Round(total / quote.Exposure).ToString(CultureInfo.InvariantCulture);
    }

    private static void CopyFallbackColumns(FallbackReader fallback, RiskTexts texts, QuoteInput plain, string mark)
    {
        var copied = plain.Risk.Keys.Select(Cells.NameKey).ToHashSet();
        foreach (var column in fallback.Columns)
        {
            if (!copied.Contains(Cells.NameKey(column)) && texts.Take(column) is { Length: > 0 } text)
            {
                plain.Risk[column] = fallback.TakesCoordinates ? WithPoint(text, mark) : text;
            }
        }
    }

    private static string WithPoint(string text, string decimalMark)
    {
        try
        {
            return Text(Cells.ParseNumber(text, "risk", decimalMark));
        }
        catch (InputException)
        {
            // The name of a band, or an empty value.
            return text;
        }
    }

    private static string Text(double number) => number.ToString("R", CultureInfo.InvariantCulture);
}
