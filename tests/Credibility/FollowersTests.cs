using Microsoft.Extensions.Time.Testing;
using Ratebook.Credibility.Following;

namespace Ratebook.Credibility.Tests;

public sealed class FollowersTests
{
    /// <summary>Turns a hang into a failure.</summary>
    private static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(1);

    private readonly FakeTimeProvider time = new();
    private readonly Followers followers;

    public FollowersTests() => followers = new(time);

    [Fact]
    public async Task A_write_wakes_every_follower_and_waits_for_the_last_to_confirm_but_not_for_the_clock()
    {
        var calls = Task.WhenAll(followers.Renew("a", 5), followers.Renew("b", 5));
        Assert.False(calls.IsCompleted);

        var write = followers.AnnounceAsync(5);
        await calls.WaitAsync(HangLimit);
        Assert.False(followers.Renew("a", 6).IsCompleted);
        Assert.False(write.IsCompleted);

        _ = followers.Renew("b", 6);
        await write.WaitAsync(HangLimit);
    }

    [Fact]
    public void A_follower_that_has_the_commit_already_or_whose_lease_has_ended_is_not_waited_for()
    {
        _ = followers.Renew("gone", 1);
        time.Advance(Lease.Length * 1.1);
        _ = followers.Renew("quick", 6);

        Assert.True(followers.AnnounceAsync(5).IsCompletedSuccessfully);
    }

    [Fact]
    public async Task A_follower_that_never_confirms_is_waited_for_until_the_lease_that_it_then_held_has_ended()
    {
        _ = followers.Renew("stuck", 5);
        time.Advance(Lease.Length / 2);
        var write = followers.AnnounceAsync(5);

        time.Advance(Lease.Length / 2);
        Assert.True(followers.Renew("stuck", 5).IsCompleted);
        Assert.False(write.IsCompleted);

        time.Advance(Lease.Length / 10);
        await write.WaitAsync(HangLimit);
    }
}
