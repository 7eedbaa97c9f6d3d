using System.Data.Common;
using Dapper;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Storage;

namespace Ratebook.Credibility.Store;

/// <summary>A scheme's commits, which are numbered in the order in which they become visible.</summary>
internal sealed class ChangeLog(Database database)
{
    /// <summary>Numbers the connection's transaction. The scheme's next commit waits until that has ended.</summary>
    public static Task<long> NextSequenceAsync(DbConnection connection, string schemeId) =>
        connection.ExecuteScalarAsync<long>(
            "UPDATE schemes SET sequence = sequence + 1 WHERE scheme_id = @schemeId RETURNING sequence",
            new { schemeId }
        );

    public async Task<SchemeHead> HeadAsync(string schemeId, CancellationToken cancel)
    {
        const string Sql = $"""
            SELECT s.sequence, COALESCE(t.term, '') AS term, {SchemeStore.CalibrationColumns}
            FROM {SchemeStore.CalibratedSchemes} LEFT JOIN cluster_scheme_terms t ON t.scheme_id = s.scheme_id
            WHERE s.scheme_id = @schemeId
            """;
        var rows = await database.QueryAsync<SchemeHead>(Sql, new { schemeId }, cancel);
        return rows.SingleOrDefault() ?? throw SchemeStore.Unknown(schemeId);
    }

    public Task<List<ChangedClass>> AfterAsync(
        string schemeId,
        SchemeCursor cursor,
        int limit,
        CancellationToken cancel
    ) =>
        database.QueryAsync<ChangedClass>(
            """
            SELECT class, weight, claims, revision, sequence FROM scheme_classes
            WHERE scheme_id = @schemeId AND (sequence, class) > (@Sequence, @Class)
            ORDER BY sequence, class LIMIT @limit
            """,
            new
            {
                schemeId,
                cursor.Sequence,
                cursor.Class,
                limit,
            },
            cancel
        );

    /// <summary>Records whose turn it is to give leases. True if nobody has given any before.</summary>
    public Task<bool> StartTermAsync(string schemeId, string term)
    {
        var row = new { schemeId, term };
        return database.WriteAsync(InsertOrUpdateAsync);

        async Task<bool> InsertOrUpdateAsync(DbConnection connection)
        {
            var inserted = await connection.ExecuteAsync(
                "INSERT INTO cluster_scheme_terms (scheme_id, term) VALUES (@schemeId, @term) ON CONFLICT DO NOTHING",
                row
            );
            await connection.ExecuteAsync(
                "UPDATE cluster_scheme_terms SET term = @term WHERE scheme_id = @schemeId",
                row
            );
            return inserted == 1;
        }
    }
}

/// <summary>A class's totals, with the commit that last changed them.</summary>
internal sealed record ChangedClass(string Class, double Weight, double Claims, long Revision, long Sequence)
{
    public ClassTotals ToTotals() =>
        new()
        {
            Class = Class,
            Weight = Weight,
            Claims = Claims,
            Revision = Revision,
        };
}
