using System.Runtime.CompilerServices;
using Dapper;
using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Storage;

namespace Ratebook.Quoting;

/// <summary>Saved quotes. Each price is kept whole as it was given, and is never computed again.</summary>
internal sealed class QuoteStore(Database database, TimeProvider time)
{
    private const int MaxSearchLength = 200;
    private const int RandomPositionBits = 20;
    private const int MaxNumbersTried = 50;
    private const int BatchSize = 500;
    private const long Open = (long)QuoteStatus.Open;

    /// <summary>The quote that this caller saved under a request id.</summary>
    public async Task<SavedQuote?> ByRequestAsync(string requestId, Caller caller)
    {
        var rows = await ReadAsync(
            "request_id = @key OR (request_id = @requestId AND owner = '')",
            new { key = RequestKey(requestId, caller), requestId }
        );
        var own = rows.Find(row => row.Owner == caller.Id);
        if (own is not null || caller.IsBrokerOnly)
        {
            return own?.Quote;
        }

        // An earlier release kept the bare id and only a name. A retry across the upgrade must still find its quote.
        return rows.Find(row => row.Owner.Length == 0 && row.Quote.CreatedBy == caller.Name)?.Quote;
    }

    /// <summary>To a broker, another's quote does not exist.</summary>
    public Task<SavedQuote> GetAsync(string id, Caller reader) => GetAsync(id, reader, ownOnly: reader.IsBrokerOnly);

    public async Task<SavedQuote> GetAsync(string id, Caller reader, bool ownOnly)
    {
        var quote = await FindAsync($"id = @id AND {OwnerCondition(ownOnly)}", new { id, owner = reader.Id });
        return quote
            ?? throw new InputException($"There is no quote {Wording.Quoted(id)}.", "quote_id", Refusal.NotFound);
    }

    /// <summary>Numbers and keeps a quote, unless its request has one already, and returns the one that is kept.</summary>
    public async Task<SavedQuote> AddAsync(string requestId, SavedQuote quote, Caller caller)
    {
        // Numbers are random, and so are the low bits of the position, so that replicas need no lock between them.
        var position = PositionOf(time.GetUtcNow()) + Random.Shared.Next(1 << RandomPositionBits);
        for (var attempt = 0; attempt < MaxNumbersTried; attempt++)
        {
            quote.Number = QuoteRow.NumberText(Random.Shared.Next(QuoteRow.FirstNumber, QuoteRow.EndOfNumbers));
            var row = new DynamicParameters(new QuoteRow(quote));
            row.AddDynamicParams(
                new
                {
                    key = RequestKey(requestId, caller),
                    owner = caller.Id,
                    position,
                }
            );
            var added = await database.ExecuteAsync(
                """
                INSERT INTO quotes (
                    id, request_id, owner, position, number, search, tariff, currency,
                    total, warned, status, expiry_date, revision, content)
                VALUES (
                    @Id, @key, @owner, @position, @Number, @Search, @Tariff, @Currency,
                    @Total, @Warned, @Status, @ExpiryDate, @Revision, @Content)
                ON CONFLICT DO NOTHING
                """,
                row
            );
            if ((added > 0 ? quote : await ByRequestAsync(requestId, caller)) is { } kept)
            {
                return kept;
            }
        }

        throw new InvalidOperationException("No free quote number was found.");
    }

    /// <summary>Stores the next revision of a quote. False if another has been stored meanwhile.</summary>
    public async Task<bool> ReplaceAsync(SavedQuote quote)
    {
        var stored = new SavedQuote(quote)
        {
            Status = quote.Status == QuoteStatus.Expired ? QuoteStatus.Open : quote.Status,
        };

        // A quote that an earlier release saved during an upgrade has no number, and two of those must not collide.
        var assignments = QuoteRow.Assignments.Replace("@Number", "NULLIF(@Number, '')", StringComparison.Ordinal);
        var changed = await database.ExecuteAsync(
            $"UPDATE quotes SET {assignments} WHERE id = @Id AND revision = @Revision - 1",
            new QuoteRow(stored)
        );
        return changed > 0;
    }

    public async Task<ListQuotesResponse> ListAsync(ListQuotesRequest request, Caller reader)
    {
        InputException.Unless(
            request.Search.Length <= MaxSearchLength,
            $"The search is past the limit of {MaxSearchLength} characters.",
            "search"
        );
        var page = Paging.Of(request.PageSize, request.PageToken);
        var (from, until) = PositionsOf(request);
        var rows = await ReadAsync(
            $"""
            position >= @from AND position < @before AND search LIKE @pattern {LikePattern.EscapeClause}
                AND (@Tariff = '' OR tariff = @Tariff) AND {Condition(request.Status)}
                AND {OwnerCondition(reader.IsBrokerOnly)}
            ORDER BY position DESC LIMIT @Fetch
            """,
            new
            {
                from,
                before = Math.Min(page.Before, until),
                page.Fetch,
                pattern = LikePattern.Containing(SearchText.Fold(request.Search.Trim())),
                request.Tariff,
                owner = reader.Id,
                today = Days.Text(time.Today()),
            }
        );
        return new ListQuotesResponse
        {
            Quotes = { rows.Take(page.Size).Select(row => row.Quote.ShownTo(reader)) },
            NextPageToken = page.NextToken(rows, row => row.Position),
        };
    }

    /// <summary>One tariff's quotes with a filter's dates and status, newest first, read a batch at a time.</summary>
    public async IAsyncEnumerable<SavedQuote> LatestAsync(
        ListQuotesRequest filter,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var (from, before) = PositionsOf(filter);
        InputException.Unless(from < before, "'saved_from' is after 'saved_until'.", "saved_from");
        var condition = $"""
            position >= @from AND position < @before AND tariff = @Tariff AND {Condition(filter.Status)}
            ORDER BY position DESC LIMIT {BatchSize}
            """;
        var today = Days.Text(time.Today());
        while (
            await ReadAsync(
                condition,
                new
                {
                    from,
                    before,
                    filter.Tariff,
                    today,
                }
            )
                is [.., var last] batch
        )
        {
            cancel.ThrowIfCancellationRequested();
            foreach (var row in batch)
            {
                yield return row.Quote;
            }

            before = last.Position;
        }
    }

    public async Task<IEnumerable<QuoteSummary>> SummariseAsync(int days)
    {
        // Grouped by tariff first, SQLite would read every quote through the index of tariffs.
        var rows = await database.QueryAsync<(
            string Tariff,
            string Currency,
            long Quotes,
            long Accepted,
            long Warned,
            double Average
        )>(
            $"""
            SELECT tariff, currency, COUNT(*),
                COUNT(*) FILTER (WHERE status = {(long)
                QuoteStatus.Accepted}), COUNT(*) FILTER (WHERE warned = 1), AVG(total)
            FROM quotes WHERE position >= @from AND tariff <> ''
            GROUP BY currency, tariff ORDER BY COUNT(*) DESC, tariff
            """,
            new { from = PositionOf(time.GetUtcNow().AddDays(-days)) }
        );
        return rows.Select(row => new QuoteSummary
        {
            Tariff = row.Tariff,
            Currency = row.Currency,
            Quotes = (int)row.Quotes,
            Accepted = (int)row.Accepted,
            WithWarnings = (int)row.Warned,
            AverageTotal = row.Average,
        });
    }

    // The length keeps one caller's id and request from reading as another's.
    private static string RequestKey(string requestId, Caller caller) => $"{caller.Id.Length} {caller.Id} {requestId}";

    private static string OwnerCondition(bool ownOnly) => ownOnly ? "owner = @owner" : "1 = 1";

    public static long PositionOf(DateTimeOffset moment) => moment.ToUnixTimeMilliseconds() << RandomPositionBits;

    private static long PositionOf(DateOnly day) =>
        PositionOf(new DateTimeOffset(day, TimeOnly.MinValue, TimeSpan.Zero));

    private static (long From, long Before) PositionsOf(ListQuotesRequest request)
    {
        var from = request.SavedFrom.Length > 0 ? PositionOf(Days.Parse(request.SavedFrom, "saved_from")) : 0;
        var before =
            request.SavedUntil.Length > 0
                ? PositionOf(Days.Parse(request.SavedUntil, "saved_until").AddDays(1))
                : long.MaxValue;
        return (from, before);
    }

    private static string Condition(QuoteStatus status) =>
        status switch
        {
            QuoteStatus.Unspecified => "1 = 1",
            QuoteStatus.Open => $"status = {Open} AND expiry_date >= @today",
            QuoteStatus.Expired => $"status = {Open} AND expiry_date < @today",
            _ => $"status = {(long)status}",
        };

    private async Task<SavedQuote?> FindAsync(string condition, object parameters)
    {
        var rows = await ReadAsync(condition, parameters);
        return rows.Count == 0 ? null : rows[0].Quote;
    }

    private async Task<List<StoredQuote>> ReadAsync(string condition, object parameters)
    {
        var rows = await database.QueryAsync<(long Position, string Owner, byte[] Content)>(
            "SELECT position, owner, content FROM quotes WHERE " + condition,
            parameters
        );
        return rows.ConvertAll(row => new StoredQuote(
            row.Position,
            row.Owner,
            AsOfToday(SavedQuote.Parser.ParseFrom(row.Content))
        ));
    }

    // No row changes when a quote expires.
    private SavedQuote AsOfToday(SavedQuote saved)
    {
        if (saved.Status == QuoteStatus.Open && Days.Parse(saved.ExpiryDate, "expiry_date") < time.Today())
        {
            saved.Status = QuoteStatus.Expired;
        }

        return saved;
    }

    private sealed record StoredQuote(long Position, string Owner, SavedQuote Quote);
}
