using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using static Ratebook.Quoting.Tests.FakeCredibility;

namespace Ratebook.Quoting.Tests;

public sealed class ClassFactorsTests : IDisposable
{
    private readonly FakeTimeProvider time = new();
    private readonly FakeCredibility credibility = new();
    private readonly ClassFactors factors;

    public ClassFactorsTests() => factors = new(credibility, time, NullLogger<ClassFactors>.Instance);

    [Fact]
    public async Task Classes_that_were_never_quoted_are_served_at_once_however_long_the_outage_and_marked()
    {
        await LoadAsync();
        Assert.Equal((1.5, false), AtOnce("A"));

        time.Advance(TimeSpan.FromDays(365));

        Assert.Equal((0.5, true), AtOnce("B"));
        Assert.Equal((1, true), AtOnce("without experience"));
        Assert.Equal(Holding.Stale, await factors.HoldAsync(["motor"]));
    }

    [Fact]
    public async Task A_change_is_in_use_before_it_is_confirmed()
    {
        var open = await LoadAsync();
        var change = Changes(("A", 10, 30));
        change.Cursor.Sequence = 2;

        var confirmation = await credibility.AnswerAsync(open, change);

        Assert.Equal(2, confirmation.Request.Cursor.Sequence);
        Assert.Equal((2, false), AtOnce("A"));
        Assert.Equal((0.5, false), AtOnce("B"));
    }

    [Fact]
    public async Task The_lease_runs_from_the_call_and_not_from_its_answer()
    {
        await factors.HoldAsync(["motor"]);
        var slow = await credibility.NextCallAsync();
        time.Advance(TimeSpan.FromMilliseconds(400));
        await credibility.AnswerAsync(slow, Changes(("A", 10, 20)));

        time.Advance(TimeSpan.FromMilliseconds(1599));
        Assert.Equal((1.5, false), AtOnce("A"));
        time.Advance(TimeSpan.FromMilliseconds(1));
        Assert.Equal((1.5, true), AtOnce("A"));
    }

    [Fact]
    public async Task A_scheme_that_is_half_loaded_gives_no_price_and_a_quote_waits_under_a_second_for_it()
    {
        await LoadAsync();
        await factors.HoldAsync(["fleet"]);
        var firstPage = Changes(("A", 10, 20));
        (firstPage.More, firstPage.LeaseMs) = (true, 0);
        await credibility.AnswerAsync(await credibility.NextCallAsync(), firstPage);

        var quote = factors.GetAsync("fleet", "B").AsTask();
        Assert.False(quote.IsCompleted);
        time.Advance(TimeSpan.FromMilliseconds(999));

        var failure = await Assert.ThrowsAsync<RpcException>(() => quote.WaitAsync(HangLimit));
        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        Assert.Contains("no factor is known", failure.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(Holding.Missing, await factors.HoldAsync(["motor", "fleet"]));
    }

    [Fact]
    public async Task After_the_database_is_rewound_the_copy_is_made_afresh()
    {
        var open = await LoadAsync();
        time.Advance(TimeSpan.FromMilliseconds(300));

        open.Response.SetException(new RpcException(new Status(StatusCode.OutOfRange, "")));
        var restart = await credibility.NextCallAsync();
        await credibility.AnswerAsync(restart, Changes(("B", 10, 0)));

        Assert.Equal(0, restart.Request.Cursor.Sequence);
        Assert.NotEqual(open.Request.FollowerId, restart.Request.FollowerId);
        Assert.Equal((1, false), AtOnce("A"));
    }

    public void Dispose() => factors.Dispose();

    private async Task<Call> LoadAsync()
    {
        await factors.HoldAsync(["motor"]);
        return await credibility.AnswerAsync(await credibility.NextCallAsync(), Changes(("A", 10, 20), ("B", 10, 0)));
    }

    private (double Factor, bool Stale) AtOnce(string name)
    {
        var lookup = factors.GetAsync("motor", name).AsTask();
        Assert.True(lookup.IsCompletedSuccessfully);
        return (lookup.Result.Estimate.Estimate, lookup.Result.Stale);
    }
}
