using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Hosting;
using Ratebook.Storage;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Carrying;

/// <summary>
/// Carries experience to each version in force, at start and as each day (UTC) begins. That meets a version on its
/// effective date, and catches the claims that are still recorded in the scheme which an old quote names.
/// </summary>
internal sealed partial class DailyCarrying(
    Database database,
    ScheduleStore schedules,
    ExperienceCarrier carrier,
    IHostApplicationLifetime lifetime,
    TimeProvider clock,
    ILogger<DailyCarrying> logger
) : BackgroundService
{
    /// <summary>How soon a new day is noticed, and a failure is tried again.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, DateOnly> lastDayOfTariff = [];
    private DateOnly lastCompleteDay;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await lifetime.StartedAsync(stoppingToken);
        using var timer = new PeriodicTimer(Interval, clock);
        do
        {
            var today = clock.Today();
            if (lastCompleteDay != today)
            {
                await TryAsync(() => CarryAllAsync(today, stoppingToken), stoppingToken);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task CarryAllAsync(DateOnly today, CancellationToken cancel)
    {
        var all = await schedules.AllAsync();
        bool IsDue(string name) => lastDayOfTariff.GetValueOrDefault(name) != today;
        foreach (var (name, schedule) in all.Where(named => IsDue(named.Key)))
        {
            await TryAsync(() => CarryAsync(name, schedule, today, cancel), cancel);
        }

        if (!all.Keys.Any(IsDue))
        {
            lastCompleteDay = today;
        }
    }

    private async Task CarryAsync(string name, Schedule schedule, DateOnly today, CancellationToken cancel)
    {
        if (schedule.EntryOn(today) is { Retired: false } inForce)
        {
            // An upgrade alone must not move a price, so a publication of an earlier release waits to be asked.
            var history = await PublicationHistory.ReadAsync(database, name);
            if (history.Rows.FirstOrDefault(row => row.Sequence == inForce.Sequence) is { Carries: true } target)
            {
                var outcome = await carrier.CarryAsync(history, target, cancel);
                await carrier.AuditAsync(target.TariffId, outcome, new Actor(Caller.Service.Name));
            }
        }

        lastDayOfTariff[name] = today;
    }

    // One tariff's failure must stop neither the others nor the service.
    private async Task TryAsync(Func<Task> work, CancellationToken cancel)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            cancel.ThrowIfCancellationRequested();
            LogFailed(error.GetType().Name);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Experience could not be carried to a version in force ({Kind}). It is tried again"
    )]
    private partial void LogFailed(string kind);
}
