using System.Data.Common;
using Dapper;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Storage;

namespace Ratebook.Tariffs.Versions;

/// <summary>A request to put a version in force.</summary>
internal sealed record PublishOrder(string TariffId, DateOnly EffectiveDate, Actor Actor)
{
    public string SchemeId { get; init; } = "";

    public string Note { get; init; } = "";

    /// <summary>The publisher has acknowledged the warning about a change of credibility scheme.</summary>
    public bool AcceptsSchemeChange { get; init; }
}

/// <summary>Stores each tariff's <see cref="Schedule"/>. A change and its audit entries are one transaction.</summary>
internal sealed class ScheduleStore(Database database, VersionStore versions, AuditTrail audit, TimeProvider clock)
{
    /// <summary>The schedule of every tariff that was ever published, by name.</summary>
    public Task<Dictionary<string, Schedule>> AllAsync() => database.ReadAsync(connection => ReadAsync(connection, ""));

    public Task<Schedule> GetAsync(string name) => database.ReadAsync(connection => GetAsync(connection, name));

    /// <summary>The entries of all schedules, in the order in which they were made.</summary>
    public async Task<IEnumerable<Publication>> PublicationsAsync()
    {
        var schedules = await AllAsync();
        return schedules
            .SelectMany(named => named.Value.Entries.Select(entry => ToMessage(named.Key, entry)))
            .OrderBy(publication => publication.Sequence);
    }

    /// <summary>Refuses an order as <see cref="PublishAsync"/> would now, and changes nothing.</summary>
    public Task CheckAsync(PublishOrder order) => database.ReadAsync(connection => PlanAsync(connection, order));

    public Task PublishAsync(PublishOrder order) =>
        versions.ChangeAsync(async connection =>
        {
            var plan = await PlanAsync(connection, order);
            foreach (var replaced in plan.Replaced)
            {
                await DeleteAsync(connection, replaced, order);
            }

            await InsertAsync(connection, plan.Entry);
            var step = new AuditStep(order.Actor, AuditAction.Published, plan.Detail);
            await versions.RecordAsync(connection, order.TariffId, TariffState.Published, step);
        });

    public Task RetireAsync(string tariffId, Actor actor, string note)
    {
        var step = new AuditStep(actor, AuditAction.Retired, AuditTrail.Detail("", note));
        return versions.ChangeAsync(async connection =>
        {
            var version = await VersionStore.GetAsync(connection, tariffId);
            version.RequireNotRetired();
            await connection.ExecuteAsync(
                "UPDATE tariff_versions SET retired_on = @today WHERE id = @tariffId",
                new { tariffId, today = clock.Today().ToIso() }
            );
            await versions.RecordAsync(connection, tariffId, TariffState.Retired, step);
        });
    }

    private async Task<Plan> PlanAsync(DbConnection connection, PublishOrder order)
    {
        var version = await VersionStore.GetAsync(connection, order.TariffId);
        version.RequirePublishable();

        var sequence = await connection.NextSequenceAsync("tariff_publications");
        var entry = new ScheduleEntry(sequence, version.Id, version.Number, order.EffectiveDate, order.SchemeId);
        var before = await GetAsync(connection, version.Name);
        var after = before.Publish(entry, clock.Today());

        var fact = $"In force from {order.EffectiveDate.ToIso()}.";
        var unacknowledged = SchemeWarning.NotCoveredByApproval(version, after.SchemeChangesSince(before));
        if (unacknowledged.Count > 0)
        {
            if (!order.AcceptsSchemeChange)
            {
                throw SchemeWarning.RefusalToPublish(version, unacknowledged);
            }

            fact += $" Acknowledged {SchemeWarning.Code}.";
        }

        return new Plan(entry, [.. before.Entries.Except(after.Entries)], AuditTrail.Detail(fact, order.Note));
    }

    private async Task DeleteAsync(DbConnection connection, ScheduleEntry replaced, PublishOrder order)
    {
        await connection.ExecuteAsync(
            "DELETE FROM tariff_publications WHERE sequence = @Sequence",
            new { replaced.Sequence }
        );
        if (replaced.EffectiveDate == order.EffectiveDate)
        {
            return;
        }

        var action = order.EffectiveDate > replaced.EffectiveDate ? AuditAction.Postponed : AuditAction.Advanced;
        var detail = $"No longer in force from {replaced.EffectiveDate.ToIso()}.";
        await audit.AppendAsync(connection, order.TariffId, new AuditStep(order.Actor, action, detail));
    }

    private static Task<int> InsertAsync(DbConnection connection, ScheduleEntry entry) =>
        connection.ExecuteAsync(
            """
            INSERT INTO tariff_publications (sequence, tariff_id, effective_date, scheme_id, carries)
            VALUES (@Sequence, @TariffId, @date, @SchemeId, 1)
            """,
            new
            {
                entry.Sequence,
                entry.TariffId,
                date = entry.EffectiveDate.ToIso(),
                entry.SchemeId,
            }
        );

    private static async Task<Schedule> GetAsync(DbConnection connection, string name)
    {
        var schedules = await ReadAsync(connection, name);
        return schedules.GetValueOrDefault(name, Schedule.Empty);
    }

    // An empty name reads every tariff.
    private static async Task<Dictionary<string, Schedule>> ReadAsync(DbConnection connection, string name)
    {
        var rows = await connection.QueryAsync<Row>(
            """
            SELECT v.name, p.sequence, p.tariff_id, v.number, p.effective_date, p.scheme_id, v.retired_on
            FROM tariff_publications p JOIN tariff_versions v ON v.id = p.tariff_id
            WHERE @name = '' OR v.name = @name
            """,
            new { name }
        );
        return rows.GroupBy(row => row.Name).ToDictionary(named => named.Key, named => ToSchedule([.. named]));
    }

    // Retiring leaves a version's rows in the table and stores only its day, so it is repeated here.
    private static Schedule ToSchedule(List<Row> rows)
    {
        var schedule = new Schedule(rows.Select(row => row.ToEntry()));
        foreach (var retired in rows.Where(row => row.RetiredOn.Length > 0).DistinctBy(row => row.TariffId))
        {
            schedule = schedule.Retire(retired.TariffId, StoredValues.ParseIso(retired.RetiredOn));
        }

        return schedule;
    }

    private static Publication ToMessage(string name, ScheduleEntry entry) =>
        new()
        {
            Name = name,
            TariffId = entry.TariffId,
            Number = entry.Number,
            EffectiveDate = entry.EffectiveDate.ToIso(),
            Sequence = entry.Sequence,
            Retired = entry.Retired,
            SchemeId = Schemes.Split(entry.SchemeId).FirstOrDefault(""),
            SchemeIds = { Schemes.Split(entry.SchemeId) },
        };

    private sealed record Plan(ScheduleEntry Entry, List<ScheduleEntry> Replaced, string Detail);

    private sealed record Row(
        string Name,
        long Sequence,
        string TariffId,
        long Number,
        string EffectiveDate,
        string SchemeId,
        string RetiredOn
    )
    {
        public ScheduleEntry ToEntry() =>
            new(Sequence, TariffId, (int)Number, StoredValues.ParseIso(EffectiveDate), SchemeId);
    }
}
