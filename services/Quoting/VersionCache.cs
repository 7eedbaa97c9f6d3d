using System.Collections.Concurrent;

namespace Ratebook.Quoting;

/// <summary>
/// Tariff versions, or what they need, by id. Each is loaded once and shared until it is evicted, which disposes of it.
/// A load that failed is tried again by the next caller.
/// </summary>
internal sealed class VersionCache<T>(Func<string, Task<T>> load, TimeProvider time) : IDisposable
{
    private readonly ConcurrentDictionary<string, Entry> entries = new();
    private readonly Lock loading = new();

    public Task<T> GetAsync(string id)
    {
        var entry = Find(id) ?? Load(id);

        // A quote only sets a flag, and only once between sweeps, so that cores do not contend over a busy version.
        if (!entry.UsedSinceSweep)
        {
            entry.UsedSinceSweep = true;
        }

        return entry.Version;
    }

    /// <summary>
    /// Evicts the versions that have been neither used nor pinned for a time. It dates their use, so one loop should
    /// call it regularly.
    /// </summary>
    public void Sweep(IReadOnlySet<string> pinned, TimeSpan maxIdle)
    {
        var now = time.GetTimestamp();
        foreach (var (id, entry) in entries)
        {
            if (entry.UsedSinceSweep || pinned.Contains(id))
            {
                entry.UsedSinceSweep = false;
                entry.NeededAt = now;
            }
            else if (time.GetElapsedTime(entry.NeededAt, now) >= maxIdle)
            {
                Evict(id, entry);
            }
        }
    }

    public void Dispose()
    {
        foreach (var (id, entry) in entries)
        {
            Evict(id, entry);
        }
    }

    private void Evict(string id, Entry entry)
    {
        entries.TryRemove(KeyValuePair.Create(id, entry));
        if (entry.Version is { IsCompletedSuccessfully: true, Result: IDisposable disposable })
        {
            disposable.Dispose();
        }
    }

    private Entry? Find(string id) => entries.TryGetValue(id, out var entry) && !entry.Version.IsFaulted ? entry : null;

    private Entry Load(string id)
    {
        lock (loading)
        {
            var entry = Find(id) ?? new Entry(load(id));
            entries[id] = entry;
            return entry;
        }
    }

    private sealed class Entry(Task<T> version)
    {
        public volatile bool UsedSinceSweep = true;

        public Task<T> Version { get; } = version;

        public long NeededAt { get; set; }
    }
}
