using Orleans.Concurrency;
using Ratebook.Credibility.Grains;
using Ratebook.Credibility.Store;

namespace Ratebook.Credibility.Following;

/// <summary>Where a scheme's writers meet its followers.</summary>
[Alias("scheme")]
internal interface ISchemeGrain : IGrainWithStringKey
{
    /// <summary>Starts a follower's lease, and waits for a change. The lease holds only in the term returned.</summary>
    [Alias("renew")]
    Task<string?> RenewAsync(string followerId, long nextSequence, TimeSpan wait);

    /// <summary>Starts a term for this activation, unless the current one is its own.</summary>
    [Alias("take-over")]
    Task TakeOverAsync();

    /// <summary>
    /// Waits until no lease misses a commit. False if it cannot tell, because the term that was read after the commit
    /// is another activation's.
    /// </summary>
    [Alias("announce")]
    Task<bool> AnnounceAsync(long sequence, string currentTerm);
}

/// <summary>
/// Knows the leases of one term, which the database records. An activation that starts a term waits out the leases of
/// the term before, so neither the loss of a silo nor a second activation can hide a follower from a write.
/// </summary>
[Reentrant, KeepAlive]
internal sealed class SchemeGrain(ChangeLog changes, TimeProvider time) : Grain, ISchemeGrain
{
    private readonly Followers followers = new(time);
    private Task takeOver = Task.CompletedTask;
    private Task earlierLeases = Task.CompletedTask;
    private string? term;

    public async Task<string?> RenewAsync(string followerId, long nextSequence, TimeSpan wait)
    {
        await followers
            .Renew(followerId, nextSequence)
            .WaitAsync(wait, time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return term;
    }

    public Task TakeOverAsync()
    {
        if (takeOver.IsCompleted)
        {
            takeOver = StoreException.GuardAsync(StartTermAsync);
        }

        return takeOver;
    }

    public async Task<bool> AnnounceAsync(long sequence, string currentTerm)
    {
        if (currentTerm != term)
        {
            await TakeOverAsync();
        }

        if (currentTerm != term)
        {
            return false;
        }

        await Task.WhenAll(earlierLeases, followers.AnnounceAsync(sequence));
        return true;
    }

    private async Task StartTermAsync()
    {
        var schemeId = this.GetPrimaryKeyString();
        var head = await changes.HeadAsync(schemeId, CancellationToken.None);
        if (head.Term == term)
        {
            return;
        }

        var next = Guid.NewGuid().ToString("N");
        var isFirst = await changes.StartTermAsync(schemeId, next);
        earlierLeases = isFirst ? Task.CompletedTask : Lease.OutlastAsync(time, time.GetTimestamp(), default);
        term = next;
    }
}
