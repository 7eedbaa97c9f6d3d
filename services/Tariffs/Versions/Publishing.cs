using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Lifecycle;
using Ratebook.Tariffs.Carrying;

namespace Ratebook.Tariffs.Versions;

/// <summary>The steps that change which version prices a quote.</summary>
internal sealed class Publishing(
    VersionStore versions,
    ScheduleStore schedules,
    VersionChecks checks,
    Schemes schemes,
    ExperienceCarrier carrier,
    TimeProvider clock
)
{
    /// <summary>
    /// How long Quoting may use a list of publications. A change waits that long before it answers, so the caller's
    /// next quote always sees it.
    /// </summary>
    public static readonly TimeSpan Lease = TimeSpan.FromMilliseconds(500);

    /// <summary>Returns what became of the experience that was recorded under earlier versions.</summary>
    public async Task<CarriedExperience> PublishAsync(
        PublishTariffRequest request,
        Actor actor,
        CancellationToken cancel
    )
    {
        var version = await versions.GetAsync(request.TariffId);
        var date = Days.ParseOrToday(request.EffectiveDate, "effective_date", clock);
        version.RequirePublishable();

        // The list of prohibited factors may have grown since the approval.
        var (tariff, _) = await versions.ContentAsync(version.Id);
        checks.Require(version, tariff, PublishChecks.WarningsOf(tariff));

        var order = new PublishOrder(version.Id, date, actor)
        {
            SchemeId = Schemes.IdOf(tariff),
            Note = request.Note,
            AcceptsSchemeChange = request.AcknowledgedWarnings.Contains(SchemeWarning.Code),
        };

        // The scheme belongs to another service and cannot be taken back, so a bad order is refused before it starts.
        await schedules.CheckAsync(order);
        await schemes.StartAsync(version, tariff, cancel);

        // The experience goes first, so that no quote of the new version is without it.
        var experience = await carrier.BeforePublicationAsync(version, order, cancel);
        await schedules.PublishAsync(order);
        await carrier.AuditAsync(version.Id, experience, actor);
        await OutwaitLeaseAsync();
        return experience;
    }

    public async Task RetireAsync(RetireTariffRequest request, Actor actor)
    {
        await schedules.RetireAsync(request.TariffId, actor, request.Note);
        await OutwaitLeaseAsync();
    }

    private Task OutwaitLeaseAsync() => Task.Delay(Lease, clock);
}
