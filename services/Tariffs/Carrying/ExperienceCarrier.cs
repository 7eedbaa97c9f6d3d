using Dapper;
using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Storage;
using Ratebook.Tables;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Carrying;

/// <summary>
/// Carries what was recorded in a tariff's earlier credibility schemes into those of a later version. It keeps no state
/// of its own: the ledgers show what is left to do, so any step may be repeated after a crash or by another replica.
/// </summary>
internal sealed class ExperienceCarrier(
    Database database,
    VersionStore versions,
    AuditTrail audit,
    FittedSchemes schemes,
    SchemeLedgers ledgers
)
{
    /// <summary>For a version whose schemes have been started, and whose publication is about to be stored.</summary>
    public async Task<CarriedExperience> BeforePublicationAsync(
        VersionRow version,
        PublishOrder order,
        CancellationToken cancel
    )
    {
        var publication = new PublicationRow
        {
            Sequence = long.MaxValue,
            TariffId = version.Id,
            Number = version.Number,
            PortfolioId = version.PortfolioId,
            EffectiveDate = order.EffectiveDate.ToIso(),
            SchemeId = order.SchemeId,
            Carries = true,
        };
        return await CarryAsync(await PublicationHistory.ReadAsync(database, version.Name), publication, cancel);
    }

    /// <summary>For a published version, as of its last date.</summary>
    public async Task<CarriedExperience> AgainAsync(string tariffId, Actor actor, CancellationToken cancel)
    {
        var version = await versions.GetAsync(tariffId);
        if (version.State != TariffState.Published)
        {
            throw version.Refuse("is not published, so no experience can be carried to it.");
        }

        var history = await PublicationHistory.ReadAsync(database, version.Name);
        var outcome = await CarryAsync(history, history.Rows.Last(row => row.TariffId == tariffId), cancel);
        await AuditAsync(tariffId, outcome, actor);
        return outcome;
    }

    public async Task<CarriedExperience> CarryAsync(
        PublicationHistory history,
        PublicationRow target,
        CancellationToken cancel
    )
    {
        var outcome = new CarriedExperience();
        var earlier = history.Before(target).ToList();
        if (earlier.TrueForAll(row => row.SchemeId == target.SchemeId))
        {
            return outcome;
        }

        var targetIds = Schemes.Split(target.SchemeId);
        var all = await schemes.OfAsync([.. earlier, target]);
        foreach (var ofCover in all.GroupBy(scheme => Cells.NameKey(scheme.Cover)))
        {
            var to = ofCover.FirstOrDefault(scheme => targetIds.Contains(scheme.Id));
            await CarryCoverAsync([.. ofCover], to, outcome, cancel);
        }

        outcome.LeftBehind = outcome.Reasons.Sum(reason => reason.Records);
        outcome.Summary = SummaryOf(outcome);
        return outcome;
    }

    /// <summary>Writes an outcome to the audit trail, unless the version's last such entry says the same.</summary>
    public Task AuditAsync(string tariffId, CarriedExperience outcome, Actor actor) =>
        versions.ChangeAsync(async connection =>
        {
            var last = await connection.QueryFirstOrDefaultAsync<string>(
                """
                SELECT detail FROM tariff_audit WHERE tariff_id = @tariffId AND action = 'carried'
                ORDER BY sequence DESC LIMIT 1
                """,
                new { tariffId }
            );
            var isKnown = (last ?? "").StartsWith(outcome.Summary, StringComparison.Ordinal);
            if (isKnown && outcome is { Added: 0, Reversed: 0 })
            {
                return;
            }

            var reversals = outcome.Reversed > 0 ? $" Reversed {Wording.Count(outcome.Reversed, "record")}." : "";
            var step = new AuditStep(actor, AuditAction.Carried, outcome.Summary + reversals);
            await audit.AppendAsync(connection, tariffId, step);
        });

    private static string SummaryOf(CarriedExperience outcome)
    {
        if (outcome is { Carried: 0, AlreadyHeld: 0, LeftBehind: 0, Reversed: 0 })
        {
            return "";
        }

        var counts =
            $"Records of earlier versions: {Wording.Number(outcome.Carried)} carried, "
            + $"{Wording.Number(outcome.AlreadyHeld)} already held, {Wording.Number(outcome.LeftBehind)} left behind.";
        var reasons = outcome.Reasons.Select(left =>
            $"{TariffCovers.Prefix(left.Cover)}{Wording.Count(left.Records, "record")} of version {left.Version} "
            + $"left behind. {left.Reason}"
        );
        return string.Join(' ', [counts, .. reasons]);
    }

    private static void LeaveBehind(CarriedExperience outcome, FittedScheme from, IEnumerable<string> reasons)
    {
        foreach (var (reason, records) in reasons.CountBy(reason => reason))
        {
            outcome.Reasons.Add(
                new LeftBehind
                {
                    Cover = from.Cover,
                    Version = from.Version.Number,
                    Records = records,
                    Reason = reason,
                }
            );
        }
    }

    // Its original has passed the check of plausibility, or was confirmed.
    private static RecordExperienceStreamRequest CopyOf(
        SchemeRecord original,
        ClassExperience restated,
        FittedScheme from,
        FittedScheme to
    ) =>
        new()
        {
            SchemeId = to.Id,
            RequestId = original.Identity,
            Experience = restated,
            Note = $"Carried from version {from.Version.Number}, record {Wording.Quoted(original.Entry.RequestId)}.",
            Confirmed = true,
        };

    private async Task CarryCoverAsync(
        List<FittedScheme> ofCover,
        FittedScheme? to,
        CarriedExperience outcome,
        CancellationToken cancel
    )
    {
        List<SchemeRecord> records = [];
        foreach (var scheme in ofCover)
        {
            records.AddRange(await ledgers.ReadAsync(scheme.Id, cancel));
        }

        var plan = new CarryPlan(to?.Id ?? "", records);
        outcome.Carried += plan.CarriedBefore;
        outcome.AlreadyHeld += plan.Repeats;
        foreach (var record in plan.ToReverse)
        {
            await ledgers.ReverseAsync(record, cancel);
            outcome.Reversed++;
        }

        foreach (var missing in plan.Missing.GroupBy(record => record.SchemeId))
        {
            var from = ofCover.Single(scheme => scheme.Id == missing.Key);
            if (to is null)
            {
                LeaveBehind(outcome, from, missing.Select(_ => "The new version has no risk classes for them."));
            }
            else
            {
                await CarryRecordsAsync([.. missing], from, to, outcome, cancel);
            }
        }
    }

    private async Task CarryRecordsAsync(
        List<SchemeRecord> originals,
        FittedScheme from,
        FittedScheme to,
        CarriedExperience outcome,
        CancellationToken cancel
    )
    {
        var restated = await schemes.RestateAsync(originals.ConvertAll(record => record.Entry), from, to, cancel);
        List<RecordExperienceStreamRequest> copies = [];
        foreach (var (original, result) in originals.Zip(restated))
        {
            if (result.Experience is { } experience)
            {
                copies.Add(CopyOf(original, experience, from, to));
            }
        }

        outcome.Added += await ledgers.AddAsync(copies, cancel);
        outcome.Carried += copies.Count;
        outcome.AlreadyHeld += restated.Count(result => result is { Experience: null, Problem: null });
        LeaveBehind(outcome, from, restated.Select(result => result.Problem).OfType<string>());
    }
}
