using System.Data.Common;
using Dapper;
using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Pricing;
using Ratebook.ServiceDefaults;
using Ratebook.Storage;

namespace Ratebook.Tariffs.Versions;

/// <summary>The steps from draft to retired. Each checks the state and the revision, and writes its audit entry, in one transaction.</summary>
internal sealed class Lifecycle(Database database, VersionStore versions, FittingServices fitting, CredibilityService.CredibilityServiceClient credibility, Settings settings)
{
    /// <summary>How long Quoting may use a list of publications. A change waits that long, so the next quote always sees it.</summary>
    public const int LeaseMs = 500;

    public List<Check> Checks(Tariff tariff, VersionRow row) => PublishChecks.Of(tariff, settings.ProhibitedFactors, row.Acknowledged.Split(','));

    public async Task AdjustAsync(AdjustTariffRequest request, string actor, CancellationToken cancel)
    {
        var row = await versions.RowAsync(request.TariffId);
        RequireDraft(row, request.Revision);
        var (tariff, portfolioId) = await versions.ContentAsync(row.Id);
        var adjusted = await Adjustments.ApplyAsync(tariff, request.Adjustment, () => fitting.On(Analyses.Required(portfolioId)), cancel);
        var change = adjusted.Adjustments[^1];
        await ChangeAsync(row.Id, TariffState.Draft, actor, "adjusted", $"{change.Summary}. Reason: {change.Reason}", (connection, current) =>
        {
            RequireDraft(current, request.Revision);
            return VersionStore.PutContentAsync(connection, row.Id, adjusted);
        });
    }

    public async Task ApproveAsync(ApproveTariffRequest request, string actor)
    {
        var row = await versions.RowAsync(request.TariffId);
        RequireDraft(row, request.Revision);
        var (tariff, _) = await versions.ContentAsync(row.Id);
        var acknowledged = string.Join(',', PublishChecks.WarningsOf(tariff).Select(warning => warning.Code).Intersect(request.AcknowledgedWarnings));
        RequireChecks(tariff, row with { Acknowledged = acknowledged });
        await ChangeAsync(row.Id, TariffState.Approved, actor, "approved", Detail(acknowledged.Length == 0 ? "" : $"Acknowledged {acknowledged.Replace(",", ", ", StringComparison.Ordinal)}.", request.Note), async (connection, current) =>
        {
            RequireDraft(current, request.Revision);
            if (settings.SeparateApprover && await connection.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM tariff_audit WHERE tariff_id = @Id AND actor = @actor", new { row.Id, actor }) > 0)
            {
                throw new InputException($"{row.Title} is your own work, so someone else must approve it.", refusal: Refusal.Forbidden);
            }

            await connection.ExecuteAsync("UPDATE tariff_versions SET approved_by = @actor, acknowledged = @acknowledged WHERE id = @Id", new { row.Id, actor, acknowledged });
        });
    }

    public async Task PublishAsync(PublishTariffRequest request, string actor, CancellationToken cancel)
    {
        var (row, date) = (await versions.RowAsync(request.TariffId), RatedRisk.Text(RatedRisk.Day(request.EffectiveDate, "effective_date")));
        RequirePublishable(row);
        var (tariff, _) = await versions.ContentAsync(row.Id);

        // The list of prohibited factors may have grown since the approval.
        RequireChecks(tariff, row);
        var scheme = tariff.Classes is null ? "" : await StartSchemeAsync(row, tariff.Classes, cancel);
        await ChangeAsync(row.Id, TariffState.Published, actor, "published", Detail($"In force from {date}.", request.Note), async (connection, current) =>
        {
            RequirePublishable(current);
            var inForce = Publications.For((await VersionStore.PublicationsAsync(connection)).Where(one => one.Name == row.Name), VersionStore.Today);
            InputException.Unless(
                inForce is null || string.CompareOrdinal(date, inForce.EffectiveDate) >= 0,
                $"Version {inForce!.Number} took effect on {inForce.EffectiveDate}, so a version from {date} would never replace it. Choose that date or a later one.",
                "effective_date");
            await connection.ExecuteAsync(
                "INSERT INTO tariff_publications (sequence, tariff_id, effective_date, scheme_id) VALUES (@sequence, @Id, @date, @scheme)",
                new { sequence = await VersionStore.NextAsync(connection, "tariff_publications"), row.Id, date, scheme });
        });
        await Task.Delay(LeaseMs, CancellationToken.None);
    }

    public async Task RetireAsync(RetireTariffRequest request, string actor)
    {
        await ChangeAsync(request.TariffId, TariffState.Retired, actor, "retired", Detail("", request.Note), (connection, current) =>
        {
            Require(current.Stage != TariffState.Retired, $"{current.Title} is retired already.");
            return connection.ExecuteAsync("UPDATE tariff_versions SET retired_on = @today WHERE id = @Id", new { current.Id, today = VersionStore.Today });
        });
        await Task.Delay(LeaseMs);
    }

    private static string Detail(string fact, string note) =>
        note.Length <= 2000 ? $"{fact} {note}".Trim() : throw new InputException("The note is past the limit of 2,000 characters.", "note");

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new InputException(message, refusal: Refusal.Precondition);
        }
    }

    private static void RequireDraft(VersionRow row, int revision)
    {
        Require(row.Stage == TariffState.Draft, $"{row.Title} is {row.Stage.ToString().ToLowerInvariant()}, so it no longer changes. Copy it into a new draft.");
        if (row.Revision != revision)
        {
            throw new InputException($"{row.Title} is at revision {row.Revision}, not {revision}: someone has changed it. Read it again, then repeat your change.", "revision", Refusal.Conflict);
        }
    }

    private static void RequirePublishable(VersionRow row) => Require(
        row.Stage is TariffState.Approved or TariffState.Published,
        row.Stage == TariffState.Draft ? $"{row.Title} is a draft. Approve it first." : $"{row.Title} is retired. Copy it into a new draft.");

    private void RequireChecks(Tariff tariff, VersionRow row)
    {
        var failed = Checks(tariff, row).Where(check => !check.Passed).Select(check => check.Message).ToList();
        Require(failed.Count == 0, $"{row.Title} does not pass the checks. {string.Join(' ', failed)}");
    }

    // The scheme takes the version's id, so publishing again continues it, and a retry makes no second one.
    private async Task<string> StartSchemeAsync(VersionRow row, ClassTable table, CancellationToken cancel)
    {
        var experience = table.Classes.SelectMany(entry => entry.Periods.Select(period => new ClassExperience { Class = entry.Class, Period = period.Period, Weight = period.Expected, Claims = period.Claims }));
        Require(table.Classes.All(entry => entry.Periods.Count > 0), $"{row.Title} has class factors without the experience behind them, so no credibility scheme can start from it.");
        await credibility.CreateSchemeAsync(new CreateSchemeRequest { SchemeId = row.Id, Title = $"{row.Name}, version {row.Number}", TariffId = row.Id, Experience = { experience } }, cancellationToken: cancel);
        return row.Id;
    }

    private Task<int> ChangeAsync(string id, TariffState state, string actor, string action, string detail, Func<DbConnection, VersionRow, Task> change) => database.WriteAsync(
        async connection =>
        {
            await change(connection, await VersionStore.RowAsync(connection, id));
            await VersionStore.AuditAsync(connection, id, actor, action, detail);
            return await connection.ExecuteAsync("UPDATE tariff_versions SET state = @state, revision = revision + 1 WHERE id = @id", new { id, state = (long)state });
        },
        VersionStore.Lock);
}
