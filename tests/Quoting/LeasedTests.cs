using System.Threading.Channels;
using Grpc.Core;
using Microsoft.Extensions.Time.Testing;

namespace Ratebook.Quoting.Tests;

/// <summary>The service here gives leases of 316 ms, which are 300 ms after the allowance for a coarse clock.</summary>
public sealed class LeasedTests
{
    /// <summary>Turns a hang into a failure.</summary>
    private static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(1);

    private readonly FakeTimeProvider time = new();
    private readonly Channel<Request> requests = Channel.CreateUnbounded<Request>();
    private readonly Leased<string> leased;

    public LeasedTests() => leased = new(FetchAsync, time);

    [Fact]
    public async Task Callers_that_arrive_together_share_the_first_request()
    {
        var first = GetAsync();
        var second = GetAsync();

        (await NextRequestAsync()).Answer("v1");

        Assert.Equal(("v1", false), await first);
        Assert.Equal(("v1", false), await second);
        Assert.Equal(0, requests.Reader.Count);
    }

    [Fact]
    public async Task Within_the_lease_the_answer_comes_at_once_and_allocates_nothing()
    {
        await LoadAsync("v1");
        Advance(199);
        Assert.Equal(("v1", false), GetAtOnce());

        var before = GC.GetAllocatedBytesForCurrentThread();
        var call = leased.GetAsync();
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal(("v1", false), await call);
        Assert.Equal(0, allocated);
    }

    [Fact]
    public async Task Late_in_the_lease_it_is_renewed_while_nobody_waits()
    {
        await LoadAsync("v1");
        Advance(200);
        Assert.Equal(("v1", false), GetAtOnce());
        var renewal = await NextRequestAsync();

        Advance(100);
        var afterTheLease = GetAsync();
        renewal.Answer("v2");

        Assert.Equal(("v2", false), await afterTheLease);
    }

    [Fact]
    public async Task The_lease_runs_from_the_request_and_then_a_caller_waits_for_a_new_answer()
    {
        var first = GetAsync();
        var slow = await NextRequestAsync();
        Advance(250);
        slow.Answer("v1");
        await first;

        Advance(50);
        var second = GetAsync();
        (await NextRequestAsync()).Answer("v2");

        Assert.Equal(("v2", false), await second);
    }

    [Fact]
    public async Task A_request_older_than_a_lease_is_not_shared_and_its_late_answer_replaces_nothing()
    {
        await LoadAsync("v1");
        Advance(300);
        var early = GetAsync();
        var slow = await NextRequestAsync();
        Advance(300);
        await LoadAsync("v3");

        slow.Answer("v2");

        Assert.Equal(("v2", false), await early);
        Assert.Equal(("v3", false), GetAtOnce());
    }

    [Fact]
    public async Task After_a_failure_the_last_answer_serves_at_once_for_three_seconds_marked_as_stale()
    {
        await LoadAsync("v1");
        Advance(300);
        var failed = GetAsync();
        (await NextRequestAsync()).Fail();
        Assert.Equal(("v1", true), await failed);

        Advance(2999);
        Assert.Equal(("v1", true), GetAtOnce());
        var retry = await NextRequestAsync();

        Advance(1);
        var waiting = GetAsync();
        retry.Answer("v2");
        Assert.Equal(("v2", false), await waiting);
    }

    [Fact]
    public async Task A_silent_service_costs_one_caller_700_ms_and_the_next_ones_nothing()
    {
        await LoadAsync("v1");
        Advance(300);
        var waiting = GetAsync();

        Advance(700);

        Assert.Equal(("v1", true), await waiting);
        Assert.Equal(("v1", true), GetAtOnce());
    }

    [Fact]
    public async Task With_no_answer_known_after_the_start_a_silent_service_fails_a_caller_within_700_ms()
    {
        Advance(10_000);
        var waiting = GetAsync();

        Advance(700);

        Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<RpcException>(() => waiting)).StatusCode);
    }

    [Fact]
    public async Task With_no_answer_known_a_failure_reaches_the_caller_and_the_next_one_asks_again()
    {
        var failed = GetAsync();
        (await NextRequestAsync()).Fail();
        await Assert.ThrowsAsync<RpcException>(() => failed);

        await LoadAsync("v1");
    }

    [Fact]
    public async Task The_first_request_may_take_15_seconds_and_a_renewal_2()
    {
        var first = await LoadAsync("v1");
        Assert.Equal(time.GetUtcNow().UtcDateTime.AddSeconds(15), first.Deadline);

        Advance(300);
        var renewal = await LoadAsync("v2");
        Assert.Equal(time.GetUtcNow().UtcDateTime.AddSeconds(2), renewal.Deadline);
    }

    private void Advance(int milliseconds) => time.Advance(TimeSpan.FromMilliseconds(milliseconds));

    private Task<(string, bool)> GetAsync() => leased.GetAsync().AsTask().WaitAsync(HangLimit);

    private (string, bool) GetAtOnce()
    {
        var call = GetAsync();
        Assert.True(call.IsCompletedSuccessfully);
        return call.Result;
    }

    private async Task<Request> LoadAsync(string value)
    {
        var call = GetAsync();
        var request = await NextRequestAsync();
        request.Answer(value);
        Assert.Equal((value, false), await call);
        return request;
    }

    private Task<Request> NextRequestAsync() => requests.Reader.ReadAsync().AsTask().WaitAsync(HangLimit);

    private Task<(string, TimeSpan)> FetchAsync(DateTime deadline)
    {
        var request = new Request(deadline);
        requests.Writer.TryWrite(request);
        return request.Response.Task;
    }

    private sealed record Request(DateTime Deadline)
    {
        public TaskCompletionSource<(string, TimeSpan)> Response { get; } = new();

        public void Answer(string value) => Response.SetResult((value, TimeSpan.FromMilliseconds(316)));

        public void Fail() => Response.SetException(new RpcException(new Status(StatusCode.Unavailable, "Down.")));
    }
}
