using System.Data.Common;
using Dapper;
using Ratebook.Storage;

namespace Ratebook.Credibility.Store;

/// <summary>The records of experience. Rows are only ever added.</summary>
internal sealed class Ledger(Database database, TimeProvider time)
{
    public const string Columns =
        "scheme_id, request_id, class, period, weight, claims, revision, reverses, note, author, created_at";
    public const string TotalsTable = "scheme_classes (scheme_id, class, weight, claims, revision, sequence)";

    // In these fragments l is a record, and r is its reversal if it has one.
    private const string WithReversal = """
        scheme_ledger l
        LEFT JOIN scheme_ledger r ON r.scheme_id = l.scheme_id AND r.reverses = l.request_id AND r.reverses <> ''
        """;
    private const string Select = $"SELECT l.*, COALESCE(r.request_id, '') AS reversed_by FROM {WithReversal}";

    /// <summary>A class's records that count: those that are neither reversals nor reversed.</summary>
    private const string CountedRecords = $"""
        {WithReversal}
        WHERE l.scheme_id = @SchemeId AND l.class = @Class AND l.reverses = '' AND r.request_id IS NULL
        """;

    /// <summary>The row that an earlier sending of the same request made, if any.</summary>
    public Task<LedgerRecord?> EarlierAsync(LedgerRecord record, CancellationToken cancel)
    {
        return database.ReadAsync(ReadAsync, cancel);

        async Task<LedgerRecord?> ReadAsync(DbConnection connection)
        {
            var first = await FindAsync(connection, record.SchemeId, record.RequestId);
            return first is null || RequestIds.IsSameCaller(first, record)
                ? first
                : await FindAsync(connection, record.SchemeId, RequestIds.Qualified(record.RequestId, record.Owner));
        }
    }

    /// <summary>The caller's own record with a request id or, failing that, everyone's.</summary>
    public async Task<List<LedgerRecord>> SentAsAsync(
        string schemeId,
        string requestId,
        string owner,
        CancellationToken cancel
    )
    {
        const string OfScheme = $"{Select} WHERE l.scheme_id = @schemeId";
        var parameters = new
        {
            schemeId,
            requestId,
            owner,
            qualified = RequestIds.Qualified(requestId, owner),
            prefix = RequestIds.Qualified(requestId, ""),
        };
        var own = await database.QueryAsync<LedgerRecord>(
            $"{OfScheme} AND l.request_id IN (@requestId, @qualified) AND l.owner = @owner",
            parameters,
            cancel
        );
        if (own.Count > 0)
        {
            return own;
        }

        return await database.QueryAsync<LedgerRecord>(
            $"{OfScheme} AND (l.request_id = @requestId OR SUBSTR(l.request_id, 1, LENGTH(@prefix)) = @prefix)",
            parameters,
            cancel
        );
    }

    /// <summary>The record that gave a class a revision, if there is one.</summary>
    public Task<List<LedgerRecord>> AtAsync(string schemeId, string name, long revision, CancellationToken cancel) =>
        database.QueryAsync<LedgerRecord>(
            $"{Select} WHERE l.scheme_id = @schemeId AND l.class = @name AND l.revision = @revision",
            new
            {
                schemeId,
                name,
                revision,
            },
            cancel
        );

    /// <summary>A class's totals and periods, and the calibration, from one instant. Null for an unknown scheme.</summary>
    public async Task<ClassBook?> BookAsync(string schemeId, string name)
    {
        const string Sql = $"""
            SELECT CAST(@Class AS TEXT) AS class, COALESCE(c.weight, 0.0) AS weight, COALESCE(c.claims, 0.0) AS claims,
                COALESCE(c.revision, 0) AS revision, {SchemeStore.CalibrationColumns},
                s.sequence, e.period, COALESCE(e.weight, 0.0) AS weight, COALESCE(e.claims, 0.0) AS claims
            FROM {SchemeStore.CalibratedSchemes}
            LEFT JOIN scheme_classes c ON c.scheme_id = s.scheme_id AND c.class = @Class
            LEFT JOIN (
                SELECT l.period, SUM(l.weight) AS weight, SUM(l.claims) AS claims, MIN(l.revision) AS revision
                FROM {CountedRecords} GROUP BY l.period
            ) e ON 1 = 1
            WHERE s.scheme_id = @SchemeId ORDER BY e.revision
            """;
        var rows = await database.ReadAsync(connection =>
            connection.QueryAsync<ClassStanding, PeriodRow, (ClassStanding Standing, PeriodRow Period)>(
                Sql,
                (standing, period) => (standing, period),
                new { SchemeId = schemeId, Class = name },
                splitOn: "sequence"
            )
        );
        if (rows.AsList() is not [var first, ..])
        {
            return null;
        }

        var periods = rows.Select(row => row.Period.ToTotals()).OfType<PeriodTotals>();
        return new ClassBook(first.Standing, [.. periods], first.Period.Sequence);
    }

    /// <summary>A page of a class's records, or of all classes' if the name is empty, latest first.</summary>
    public Task<(List<LedgerRecord> Rows, int Total)> ListAsync(
        string schemeId,
        string name,
        Page page,
        CancellationToken cancel
    )
    {
        var isOneClass = name.Length > 0;
        var filter = isOneClass ? "l.scheme_id = @schemeId AND l.class = @name" : "l.scheme_id = @schemeId";
        var order = isOneClass ? "l.revision DESC" : "l.created_at DESC, l.revision DESC, l.request_id DESC";
        var parameters = new { schemeId, name };
        return database.ReadAsync(ReadPageAsync, cancel);

        async Task<(List<LedgerRecord>, int)> ReadPageAsync(DbConnection connection)
        {
            var rows = await connection.QueryAsync<LedgerRecord>(
                $"{Select} WHERE {filter} ORDER BY {order} {page.Sql}",
                parameters
            );
            var total = await connection.ExecuteScalarAsync<int>(
                $"SELECT COUNT(*) FROM scheme_ledger l WHERE {filter}",
                parameters
            );
            return (rows.AsList(), total);
        }
    }

    /// <summary>
    /// Adds one class's records after the revision that the caller knows, within the connection's transaction.
    /// If someone else has written that revision, it stops, and gives fewer receipts than records. The
    /// transaction must go on to save the totals.
    /// </summary>
    public async Task<(ClassStanding Standing, List<Receipt> Receipts)> AppendAsync(
        DbConnection connection,
        ClassStanding known,
        IReadOnlyList<LedgerRecord> records
    )
    {
        var standing = known;
        var receipts = new List<Receipt>();
        foreach (var requested in records)
        {
            var now = time.GetUtcNow().ToUnixTimeMilliseconds();
            var record = requested with { Revision = standing.Revision + 1, CreatedAt = now };
            var receipt = await InsertAsync(connection, record);
            if (receipt is null)
            {
                break;
            }

            if (receipt.Outcome == Outcome.Recorded)
            {
                standing = await StandingAfterAsync(connection, standing, record);
            }

            receipts.Add(receipt);
        }

        return (standing, receipts);
    }

    /// <summary>Saves classes' totals as the scheme's next commit.</summary>
    public static async Task SaveTotalsAsync(
        DbConnection connection,
        string schemeId,
        IEnumerable<ClassStanding> classes
    )
    {
        var sequence = await ChangeLog.NextSequenceAsync(connection, schemeId);
        await connection.InsertAsync(
            TotalsTable,
            classes.Select(object[] (own) => [schemeId, own.Class, own.Weight, own.Claims, own.Revision, sequence]),
            """
            ON CONFLICT (scheme_id, class) DO UPDATE SET weight = excluded.weight, claims = excluded.claims,
                revision = excluded.revision, sequence = excluded.sequence
            """
        );
    }

    private static async Task<bool> TryInsertAsync(DbConnection connection, LedgerRecord record)
    {
        var inserted = await connection.ExecuteAsync(
            $"""
            INSERT INTO scheme_ledger ({Columns}, owner)
            VALUES (@SchemeId, @RequestId, @Class, @Period, @Weight, @Claims, @Revision, @Reverses, @Note, @Author,
                @CreatedAt, @Owner)
            ON CONFLICT DO NOTHING
            """,
            record
        );
        return inserted == 1;
    }

    private static async ValueTask<ClassStanding> StandingAfterAsync(
        DbConnection connection,
        ClassStanding before,
        LedgerRecord record
    )
    {
        var weight = before.Weight + record.Weight;
        var claims = before.Claims + record.Claims;
        if (record.Reverses.Length > 0)
        {
            // The totals are added up afresh, since subtracting could leave a rounding error that passes for weight.
            (weight, claims) = await connection.QuerySingleAsync<(double, double)>(
                $"SELECT COALESCE(SUM(l.weight), 0.0), COALESCE(SUM(l.claims), 0.0) FROM {CountedRecords}",
                record
            );
        }

        return before with
        {
            Weight = weight,
            Claims = claims,
            Revision = record.Revision,
        };
    }

    /// <summary>Null if the only reason why the record was not inserted is that its revision was taken.</summary>
    private static async Task<Receipt?> InsertAsync(DbConnection connection, LedgerRecord record)
    {
        if (await TryInsertAsync(connection, record))
        {
            return new Receipt(Outcome.Recorded, record);
        }

        var stored = await FindAsync(connection, record.SchemeId, record.RequestId);
        if (stored is not null && !RequestIds.IsSameCaller(stored, record))
        {
            var qualified = RequestIds.Qualified(record.RequestId, record.Owner);
            return await InsertAsync(connection, record with { RequestId = qualified });
        }

        if (stored is not null)
        {
            return new Receipt(stored.HasContentOf(record) ? Outcome.Duplicate : Outcome.IdTaken, stored);
        }

        if (record.Reverses.Length == 0)
        {
            return null;
        }

        var original = await FindAsync(connection, record.SchemeId, record.Reverses);
        return original is { ReversedBy.Length: > 0 } ? new Receipt(Outcome.AlreadyReversed, original) : null;
    }

    private static Task<LedgerRecord?> FindAsync(DbConnection connection, string schemeId, string requestId) =>
        connection.QuerySingleOrDefaultAsync<LedgerRecord>(
            $"{Select} WHERE l.scheme_id = @schemeId AND l.request_id = @requestId",
            new { schemeId, requestId }
        );

    private sealed record PeriodRow
    {
        public long Sequence { get; init; }

        /// <summary>Null in the only row of a class without experience.</summary>
        public string? Period { get; init; }

        public double Weight { get; init; }

        public double Claims { get; init; }

        public PeriodTotals? ToTotals() => Period is null ? null : new(Period, Weight, Claims);
    }
}
