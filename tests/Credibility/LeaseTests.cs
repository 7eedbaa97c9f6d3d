using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;
using Ratebook.Credibility.Following;

namespace Ratebook.Credibility.Tests;

public sealed class LeaseTests
{
    [Fact]
    public async Task A_lease_is_outlasted_with_a_margin()
    {
        var time = new WatchedClock();
        var wait = Lease.OutlastAsync(time, time.GetTimestamp(), default);
        var delay = await time.NextTimerAsync();
        Assert.True(delay > Lease.Length);

        time.Advance(Lease.Length);
        Assert.False(wait.IsCompleted);

        time.Advance(TimeSpan.FromMilliseconds(21));
        await wait.WaitAsync(WatchedClock.HangLimit);
    }

    [Fact]
    public async Task A_timer_that_fires_early_does_not_shorten_the_wait()
    {
        var time = new WatchedClock { FirstTimerIsEarlyBy = TimeSpan.FromMilliseconds(71) };
        var wait = Lease.OutlastAsync(time, time.GetTimestamp(), default);
        await time.NextTimerAsync();

        time.Advance(Lease.Length - TimeSpan.FromMilliseconds(50));
        var rest = await time.NextTimerAsync();
        Assert.Equal(TimeSpan.FromMilliseconds(71), rest);
        Assert.False(wait.IsCompleted);

        time.Advance(rest);
        await wait.WaitAsync(WatchedClock.HangLimit);
    }

    [Fact]
    public async Task A_cancelled_wait_fails_and_so_acknowledges_nothing()
    {
        using var cancel = new CancellationTokenSource();
        var time = new FakeTimeProvider();
        var wait = Lease.OutlastAsync(time, time.GetTimestamp(), cancel.Token);

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => wait);
    }

    /// <summary>A fake clock that reports each timer that is set on it.</summary>
    private sealed class WatchedClock : FakeTimeProvider
    {
        /// <summary>Turns a hang into a failure.</summary>
        public static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(1);

        private readonly Channel<TimeSpan> timers = Channel.CreateUnbounded<TimeSpan>();

        public TimeSpan FirstTimerIsEarlyBy { get; set; }

        public Task<TimeSpan> NextTimerAsync() => timers.Reader.ReadAsync().AsTask().WaitAsync(HangLimit);

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = base.CreateTimer(callback, state, dueTime - FirstTimerIsEarlyBy, period);
            FirstTimerIsEarlyBy = TimeSpan.Zero;
            timers.Writer.TryWrite(dueTime);
            return timer;
        }
    }
}
