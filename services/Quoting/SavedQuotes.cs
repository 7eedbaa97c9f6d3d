using Google.Protobuf.WellKnownTypes;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults.Access;
using Ratebook.Tables;

namespace Ratebook.Quoting;

/// <summary>Saving a quote, and following it up with a status and notes.</summary>
internal sealed class SavedQuotes(Quoter quoter, QuoteStore store, Renewals renewals, TimeProvider time)
{
    private const int MaxInputKilobytes = 256;
    private const int MaxRequestIdLength = 200;
    private const int MaxReferenceLength = 200;
    private const int MaxNoteLength = 2000;
    private const int MaxNotes = 100;

    public async Task<SavedQuote> SaveAsync(SaveQuoteRequest request, Caller caller)
    {
        Check(request);
        var saved = await store.ByRequestAsync(request.RequestId, caller);
        saved ??= await store.AddAsync(request.RequestId, await PriceAsync(request, caller), caller);
        var isSameQuote =
            saved.Reference == request.Reference
            && saved.Input.Equals(request.Input)
            && (saved.Renewal?.QuoteId ?? "") == request.Renews;
        if (!isSameQuote)
        {
            throw new InputException(
                "This request_id was used for another quote.",
                "request_id",
                Refusal.AlreadyExists
            );
        }

        return saved;
    }

    public async Task<SavedQuote> UpdateAsync(UpdateQuoteRequest request, Caller caller)
    {
        // A broker who is also an actuary reads every quote, but still changes only her own.
        var saved = await store.GetAsync(request.QuoteId, caller, ownOnly: !caller.May(Role.Underwriter));
        if (saved.Revision != request.Revision)
        {
            throw Overtaken();
        }

        Check(request, saved);
        if (
            request.Status == QuoteStatus.Accepted
            && saved.Quote.Outcome == Outcome.Refer.Word()
            && !caller.May(Role.Underwriter)
        )
        {
            throw new InputException(
                "The risk is referred, so only an underwriter may accept it.",
                "status",
                Refusal.Forbidden
            );
        }

        saved.Revision++;
        saved.Status = request.Status == QuoteStatus.Unspecified ? saved.Status : request.Status;
        saved.Notes.Add(
            new QuoteNote
            {
                Text = request.Note.Trim(),
                Status = request.Status,
                Author = caller.Name,
                CreateTime = Timestamp.FromDateTimeOffset(time.GetUtcNow()),
            }
        );
        if (!await store.ReplaceAsync(saved))
        {
            throw Overtaken();
        }

        return await store.GetAsync(saved.QuoteId, caller);
    }

    private static InputException Overtaken() =>
        new("Someone has changed this quote. Read it again, then repeat your change.", "revision", Refusal.Conflict);

    private static void Check(SaveQuoteRequest request)
    {
        InputException.Unless(
            request.RequestId.Length is > 0 and <= MaxRequestIdLength,
            $"A request_id of 1 to {MaxRequestIdLength} characters is needed, "
                + $"so that a retry saves the quote only once.",
            "request_id"
        );
        InputException.Unless(
            request.Reference.Length <= MaxReferenceLength && !request.Reference.Any(char.IsControl),
            $"A reference has at most {MaxReferenceLength} characters, on one line.",
            "reference"
        );
        var inputBytes = request.Input?.CalculateSize() ?? 0;
        InputException.Unless(
            inputBytes <= MaxInputKilobytes * 1024,
            $"The input is past the limit of {MaxInputKilobytes} KB.",
            "input"
        );
    }

    private static bool HasTotal(Quote quote, string expectedTotal) =>
        Cells.ParseNumber(expectedTotal, "expected_total", "point") == Cells.ParseNumber(quote.Total, "total", "point");

    private void Check(UpdateQuoteRequest request, SavedQuote saved)
    {
        InputException.Unless(
            request.Status is QuoteStatus.Unspecified or QuoteStatus.Open or QuoteStatus.Accepted or QuoteStatus.Lost,
            "A quote can be set to open, accepted or lost. It expires by itself.",
            "status"
        );
        InputException.Unless(
            request.Status != QuoteStatus.Unspecified || request.Note.Trim().Length > 0,
            "Write a note, or choose a status.",
            "note"
        );
        InputException.Unless(
            request.Note.Length <= MaxNoteLength && saved.Notes.Count < MaxNotes,
            $"A quote takes {MaxNotes} notes of at most {Wording.Number(MaxNoteLength)} characters.",
            "note"
        );
        var isPastExpiry = saved.ExpiryDate.Length > 0 && Days.Parse(saved.ExpiryDate, "expiry_date") < time.Today();
        if (request.Status == QuoteStatus.Accepted && saved.Status != QuoteStatus.Accepted && isPastExpiry)
        {
            throw new InputException(
                $"The quote expired on {saved.ExpiryDate}, so its price no longer stands. Quote the risk again.",
                "status",
                Refusal.Precondition
            );
        }
    }

    private async Task<SavedQuote> PriceAsync(SaveQuoteRequest request, Caller caller)
    {
        var expiry =
            request.ExpiryDate.Length == 0
                ? time.Today().AddDays(QuoteRow.DefaultValidDays)
                : Days.Parse(request.ExpiryDate, "expiry_date");
        InputException.Unless(expiry >= time.Today(), "The quote's expiry date has passed.", "expiry_date");

        var quote = await quoter.QuoteAsync(request.Input, caller, nextYear: true);
        if (quote.Total.Length == 0)
        {
            throw Quoter.Declined(quote);
        }

        if (request.ExpectedTotal.Length > 0 && !HasTotal(quote, request.ExpectedTotal))
        {
            throw new InputException(
                $"The total is now {quote.Total}, not {request.ExpectedTotal}. Nothing was saved.",
                "expected_total",
                Refusal.Conflict
            );
        }

        return new SavedQuote
        {
            QuoteId = Guid.NewGuid().ToString("N"),
            Reference = request.Reference,
            Input = request.Input,
            Quote = quote,
            CreatedBy = caller.Name,
            CreateTime = Timestamp.FromDateTimeOffset(time.GetUtcNow()),
            ExpiryDate = Days.Text(expiry),
            Status = QuoteStatus.Open,
            Renewal =
                request.Renews.Length == 0
                    ? null
                    : await renewals.ExplainAsync(request.Renews, request.Input, quote, caller),
        };
    }
}
