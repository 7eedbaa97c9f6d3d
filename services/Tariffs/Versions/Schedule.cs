using Ratebook.Core;

namespace Ratebook.Tariffs.Versions;

/// <summary>A version put in force from a date.</summary>
/// <param name="Sequence">Rises with each publication.</param>
/// <param name="TariffId">The version's id.</param>
/// <param name="Number">The version's number.</param>
/// <param name="EffectiveDate">The first start date of cover that it prices.</param>
/// <param name="SchemeId">Its credibility schemes, as <see cref="Schemes.IdOf"/> gives them. Empty if it has no risk classes.</param>
/// <param name="Retired">The version has been retired, so its days have no tariff.</param>
internal sealed record ScheduleEntry(
    long Sequence,
    string TariffId,
    int Number,
    DateOnly EffectiveDate,
    string SchemeId = "",
    bool Retired = false
);

/// <summary>A place in a schedule where one credibility scheme gives way to another.</summary>
internal sealed record SchemeChange(ScheduleEntry From, ScheduleEntry To);

/// <summary>Which version of one tariff is in force from when. A change returns a new schedule.</summary>
internal sealed class Schedule(IEnumerable<ScheduleEntry> entries)
{
    public static Schedule Empty { get; } = new([]);

    /// <summary>In order of date. Of two with one date, the later made comes last.</summary>
    public IReadOnlyList<ScheduleEntry> Entries { get; } =
    [.. entries.OrderBy(entry => entry.EffectiveDate).ThenBy(entry => entry.Sequence)];

    /// <summary>The entry for cover that starts on a day. If it is retired, the day has no tariff.</summary>
    public ScheduleEntry? EntryOn(DateOnly day) => Entries.LastOrDefault(entry => entry.EffectiveDate <= day);

    public bool IsInForce(string tariffId, DateOnly day) =>
        EntryOn(day) is { Retired: false } entry && entry.TariffId == tariffId;

    public IEnumerable<ScheduleEntry> EntriesOf(string tariffId) => Entries.Where(entry => entry.TariffId == tariffId);

    /// <summary>A version's entries whose date has not come yet.</summary>
    public IEnumerable<ScheduleEntry> Pending(string tariffId, DateOnly today) =>
        EntriesOf(tariffId).Where(entry => entry.EffectiveDate > today);

    /// <summary>
    /// Puts a version in force from a date. That replaces any date which the version is still waiting for, so
    /// publishing again postpones it or brings it forward. Dates that have come stay, so publishing an earlier
    /// version again goes back to it.
    /// </summary>
    public Schedule Publish(ScheduleEntry entry, DateOnly today)
    {
        if (EntryOn(today) is { } current && entry.EffectiveDate < current.EffectiveDate)
        {
            throw new InputException(
                $"Version {current.Number} took effect on {current.EffectiveDate.ToIso()}, so a version from "
                    + $"{entry.EffectiveDate.ToIso()} would never replace it. Choose that date or a later one.",
                "effective_date"
            );
        }

        var kept = Entries.Except(Pending(entry.TariffId, today));
        return new Schedule([.. kept, entry]);
    }

    /// <summary>
    /// Cancels the dates that a version is waiting for. Dates that have come stay and have no tariff, so that an
    /// older price does not return unnoticed.
    /// </summary>
    public Schedule Retire(string tariffId, DateOnly today)
    {
        var kept = Entries.Except(Pending(tariffId, today));
        return new Schedule(kept.Select(entry => entry.TariffId == tariffId ? entry with { Retired = true } : entry));
    }

    /// <summary>
    /// The changes of scheme that an earlier schedule did not have. One that only moved to another date is not new.
    /// </summary>
    public List<SchemeChange> SchemeChangesSince(Schedule earlier)
    {
        var changes = SchemeChanges();
        foreach (var known in earlier.SchemeChanges())
        {
            var index = changes.FindIndex(change =>
                change.From.SchemeId == known.From.SchemeId && change.To.SchemeId == known.To.SchemeId
            );
            if (index >= 0)
            {
                changes.RemoveAt(index);
            }
        }

        return changes;
    }

    // A version without risk classes records no experience, so it does not hide a change between its neighbours.
    private List<SchemeChange> SchemeChanges()
    {
        var withSchemes = Entries.Where(entry => entry.SchemeId.Length > 0).ToList();
        var neighbours = withSchemes.Zip(withSchemes.Skip(1), (from, to) => new SchemeChange(from, to));
        return [.. neighbours.Where(pair => Schemes.LeavesAny(pair.From.SchemeId, pair.To.SchemeId))];
    }
}
