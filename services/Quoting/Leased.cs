using Grpc.Core;

namespace Ratebook.Quoting;

/// <summary>
/// Another service's answer, kept for the lease that came with it. That service acknowledges a change only after the
/// lease has passed, so a quote that begins after the acknowledgement never uses an older answer. If the service is
/// down or silent, the last answer is given and marked as stale.
/// </summary>
/// <param name="fetch">Gets the answer and its lease from the service, by a deadline.</param>
/// <param name="time">The clock. The instants in this class are spans since the object was made.</param>
internal sealed class Leased<T>(Func<DateTime, Task<(T Value, TimeSpan Lease)>> fetch, TimeProvider time)
    where T : class
{
    private readonly long origin = time.GetTimestamp();
    private readonly Lock gate = new();
    private volatile Answer? known;
    private long serveStaleUntilTicks;
    private (Task<Answer> Task, TimeSpan AskedAt)? latestRequest;

    private TimeSpan Now => time.GetElapsedTime(origin);

    public ValueTask<(T Value, bool Stale)> GetAsync()
    {
        var answer = known;
        var now = Now;
        if (answer is null)
        {
            return WaitForAnswerAsync(now, LeaseTiming.ShareFirstRequest);
        }

        if (now < answer.RenewAt)
        {
            return new((answer.Value, false));
        }

        var hasExpired = now >= answer.AskedAt + answer.Lease;
        var isServiceFailing = now.Ticks < Volatile.Read(ref serveStaleUntilTicks);
        if (hasExpired && !isServiceFailing)
        {
            return WaitForAnswerAsync(now, answer.Lease);
        }

        // Renewing in the background, before the lease ends, keeps a steady run of quotes from ever waiting.
        _ = ShareOrStartRequest(now, isServiceFailing ? LeaseTiming.RetryInterval : answer.Lease / 2);
        return new((answer.Value, hasExpired));
    }

    private async ValueTask<(T Value, bool Stale)> WaitForAnswerAsync(TimeSpan now, TimeSpan maxRequestAge)
    {
        try
        {
            var isStarting = known is null && now + LeaseTiming.MaxWait < LeaseTiming.StartUp;
            var maxWait = isStarting ? LeaseTiming.StartUp - now : LeaseTiming.MaxWait;
            var answer = await ShareOrStartRequest(now, maxRequestAge).WaitAsync(maxWait, time);
            return (answer.Value, false);
        }
        catch (TimeoutException) when (known is { } last)
        {
            NoteFailure(now);
            return (last.Value, true);
        }
        catch (TimeoutException)
        {
            var message = "A service that quotes need has not answered yet. Try again shortly.";
            throw new RpcException(new Status(StatusCode.Unavailable, message));
        }
        catch (RpcException) when (known is { } last)
        {
            return (last.Value, true);
        }
    }

    /// <summary>The latest request if it is young enough, and otherwise a new one.</summary>
    private Task<Answer> ShareOrStartRequest(TimeSpan now, TimeSpan maxRequestAge)
    {
        lock (gate)
        {
            if (latestRequest is { } latest && now < latest.AskedAt + maxRequestAge)
            {
                // With no answer to fall back on, a request that has failed is of no use to the next caller.
                var isUseless = known is null && latest.Task.IsFaulted;
                if (!isUseless)
                {
                    return latest.Task;
                }
            }

            var request = Task.Run(() => FetchAsync(now));
            latestRequest = (request, now);
            return request;
        }
    }

    private async Task<Answer> FetchAsync(TimeSpan askedAt)
    {
        try
        {
            var timeout = known is null ? LeaseTiming.FirstTimeout : LeaseTiming.RenewalTimeout;
            var (value, lease) = await fetch(time.GetUtcNow().UtcDateTime + timeout);
            var answer = new Answer(value, askedAt, lease - LeaseTiming.ClockSlack);
            lock (gate)
            {
                if (!HasAnswerNewerThan(askedAt))
                {
                    known = answer;
                }

                ServeStaleUntil(TimeSpan.Zero);
            }

            return answer;
        }
        catch (RpcException)
        {
            NoteFailure(askedAt);
            throw;
        }
    }

    // If a later request has succeeded meanwhile, the service is not failing.
    private void NoteFailure(TimeSpan askedAt) =>
        ServeStaleUntil(HasAnswerNewerThan(askedAt) ? TimeSpan.Zero : Now + LeaseTiming.ServeStaleAfterFailure);

    private bool HasAnswerNewerThan(TimeSpan askedAt) => known?.AskedAt > askedAt;

    private void ServeStaleUntil(TimeSpan instant) => Volatile.Write(ref serveStaleUntilTicks, instant.Ticks);

    /// <summary>The lease runs from when the service was asked, since it may have answered at once.</summary>
    private sealed record Answer(T Value, TimeSpan AskedAt, TimeSpan Lease)
    {
        public TimeSpan RenewAt { get; } = AskedAt + (Lease * 2 / 3);
    }
}

/// <summary>The waits and margins of <see cref="Leased{T}"/>.</summary>
file static class LeaseTiming
{
    /// <summary>A caller waits this long. With the check of its API key, that is still under a second.</summary>
    public static readonly TimeSpan MaxWait = TimeSpan.FromMilliseconds(700);

    /// <summary>A caller that comes before the process is ready may wait until this long after its start.</summary>
    public static readonly TimeSpan StartUp = TimeSpan.FromSeconds(10);

    /// <summary>The first request may take long, since without its answer there is no quote.</summary>
    public static readonly TimeSpan FirstTimeout = TimeSpan.FromSeconds(15);

    /// <summary>Later requests give up soon, since the last answer can serve.</summary>
    public static readonly TimeSpan RenewalTimeout = TimeSpan.FromSeconds(2);

    /// <summary>While the lease is not yet known, callers share a request that is younger than this.</summary>
    public static readonly TimeSpan ShareFirstRequest = TimeSpan.FromMilliseconds(50);

    /// <summary>After a failed call, quotes get the cached value at once for this long, marked as stale.</summary>
    public static readonly TimeSpan ServeStaleAfterFailure = TimeSpan.FromSeconds(3);

    /// <summary>A failing service is asked again at most this often.</summary>
    public static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>A lease is taken to be this much shorter, in case the clock ticks coarsely.</summary>
    public static readonly TimeSpan ClockSlack = TimeSpan.FromMilliseconds(16);
}
