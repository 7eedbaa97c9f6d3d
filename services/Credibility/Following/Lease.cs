namespace Ratebook.Credibility.Following;

/// <summary>
/// How long a follower may trust its copy of a scheme. Each lease comes with a reading of the database, so one that
/// misses a write has ended this long after the commit, whichever silo gave it.
/// </summary>
internal static class Lease
{
    public static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    /// <summary>Allows for followers whose clocks run at another rate.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(20);

    /// <summary>Timers round down to whole milliseconds, so each wait is this much longer.</summary>
    private static readonly TimeSpan TimerResolution = TimeSpan.FromMilliseconds(1);

    /// <summary>What is left of a lease that began at a timestamp. Not above zero once it has ended.</summary>
    public static TimeSpan Remaining(TimeProvider time, long start) => Length + Margin - time.GetElapsedTime(start);

    /// <summary>Waits until a lease that began at a timestamp has ended.</summary>
    public static async Task OutlastAsync(TimeProvider time, long start, CancellationToken cancel)
    {
        // A timer may fire a little early, so the clock decides when the wait is over.
        for (var remaining = Remaining(time, start); remaining > TimeSpan.Zero; remaining = Remaining(time, start))
        {
            await Task.Delay(remaining + TimerResolution, time, cancel);
        }
    }
}
