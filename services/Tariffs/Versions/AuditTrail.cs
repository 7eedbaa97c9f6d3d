using System.Data.Common;
using Dapper;
using Ratebook.Core;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Storage;

namespace Ratebook.Tariffs.Versions;

/// <summary>The names are stored and shown in lower case, so they must not change.</summary>
internal enum AuditAction
{
    Created,
    Imported,
    Copied,
    Adjusted,
    Undone,
    Approved,
    Published,
    Postponed,
    Advanced,
    Retired,
    Carried,
}

internal sealed record AuditStep(Actor Actor, AuditAction Action, string Detail);

/// <summary>Who did what to which version. The database refuses to change or delete an entry.</summary>
internal sealed class AuditTrail(Database database, TimeProvider clock)
{
    private const int MaxNoteLength = 2000;

    /// <summary>What happened, followed by the user's note.</summary>
    public static string Detail(string fact, string note)
    {
        InputException.Unless(
            note.Length <= MaxNoteLength,
            $"The note is past the limit of {MaxNoteLength:N0} characters.",
            "note"
        );
        return $"{fact} {note}".Trim();
    }

    /// <summary>
    /// Whether someone made or changed a draft, or a never approved version that it was copied from. Names decide only
    /// where a subject is missing.
    /// </summary>
    public static async Task<bool> IsAuthorAsync(DbConnection connection, string tariffId, Actor actor)
    {
        var steps = await connection.ExecuteScalarAsync<long>(
            """
            WITH RECURSIVE line (id, copied_from) AS (
                SELECT id, copied_from FROM tariff_versions WHERE id = @tariffId
                UNION ALL
                SELECT v.id, v.copied_from FROM tariff_versions v JOIN line ON v.id = line.copied_from
                WHERE v.approved_by = '')
            SELECT COUNT(*) FROM tariff_audit a JOIN line ON a.tariff_id = line.id
            WHERE a.action <> 'retired'
                AND CASE WHEN a.subject = '' OR @Subject = '' THEN a.actor = @Name ELSE a.subject = @Subject END
            """,
            new
            {
                tariffId,
                actor.Name,
                actor.Subject,
            }
        );
        return steps > 0;
    }

    public async Task AppendAsync(DbConnection connection, string tariffId, AuditStep step)
    {
        var sequence = await connection.NextSequenceAsync("tariff_audit");
        await connection.ExecuteAsync(
            """
            INSERT INTO tariff_audit (sequence, time, actor, subject, action, detail, tariff_id)
            VALUES (@sequence, @now, @Name, @Subject, @action, @Detail, @tariffId)
            """,
            new
            {
                sequence,
                now = clock.UnixMilliseconds(),
                step.Actor.Name,
                step.Actor.Subject,
                action = step.Action.ToString().ToLowerInvariant(),
                step.Detail,
                tariffId,
            }
        );
    }

    /// <summary>Newest first. An empty id lists the entries of all versions.</summary>
    public async Task<ListAuditEntriesResponse> ListAsync(Paging page, string tariffId)
    {
        var rows = await database.QueryAsync<Row>(
            """
            SELECT a.sequence, a.time, a.actor, a.action, a.detail, a.tariff_id, v.name, v.number
            FROM tariff_audit a JOIN tariff_versions v ON v.id = a.tariff_id
            WHERE a.sequence < @Before AND (@tariffId = '' OR a.tariff_id = @tariffId)
            ORDER BY a.sequence DESC LIMIT @Fetch
            """,
            new
            {
                page.Before,
                page.Fetch,
                tariffId,
            }
        );
        return new ListAuditEntriesResponse
        {
            Entries = { rows.Take(page.Size).Select(row => row.ToMessage()) },
            NextPageToken = page.NextToken(rows, row => row.Sequence),
        };
    }

    private sealed record Row(
        long Sequence,
        long Time,
        string Actor,
        string Action,
        string Detail,
        string TariffId,
        string Name,
        long Number
    )
    {
        public AuditEntry ToMessage() =>
            new()
            {
                Sequence = Sequence,
                Time = StoredValues.ToTimestamp(Time),
                Actor = Actor,
                Action = Action,
                Detail = Detail,
                TariffId = TariffId,
                Name = Name,
                Number = (int)Number,
            };
    }
}
