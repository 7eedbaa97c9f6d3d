namespace Ratebook.Credibility.Following;

/// <summary>The leases on one scheme, and the writes that wait for their holders. Its grain calls it in turns.</summary>
internal sealed class Followers(TimeProvider time)
{
    private readonly Dictionary<string, Follower> byId = [];

    /// <summary>
    /// Starts a lease for a follower that has every commit before a sequence number. The task completes when there is
    /// a later commit for it to fetch.
    /// </summary>
    public Task Renew(string id, long nextSequence)
    {
        if (!byId.TryGetValue(id, out var follower))
        {
            ForgetExpired();
            follower = new Follower();
            byId.Add(id, follower);
        }

        follower.LeasedAt = time.GetTimestamp();
        follower.Confirm(nextSequence);
        return follower.NextChange();
    }

    /// <summary>Waits until each follower has confirmed a commit, or the lease that it holds now has ended.</summary>
    public Task AnnounceAsync(long sequence)
    {
        ForgetExpired();
        var behind = byId.Values.Where(follower => follower.NextSequence <= sequence);
        return Task.WhenAll(behind.Select(follower => ConfirmOrExpireAsync(follower, sequence)));
    }

    private async Task ConfirmOrExpireAsync(Follower follower, long sequence)
    {
        var leasedAt = follower.LeasedAt;
        var confirmed = follower.Tell(sequence);
        var remaining = Lease.Remaining(time, leasedAt);
        await confirmed
            .WaitAsync(remaining > TimeSpan.Zero ? remaining : TimeSpan.Zero, time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!confirmed.IsCompleted)
        {
            await Lease.OutlastAsync(time, leasedAt, CancellationToken.None);
        }
    }

    private void ForgetExpired()
    {
        foreach (var (id, follower) in byId)
        {
            if (Lease.Remaining(time, follower.LeasedAt) <= TimeSpan.Zero)
            {
                byId.Remove(id);
            }
        }
    }

    private sealed class Follower
    {
        private readonly Dictionary<long, TaskCompletionSource> unconfirmed = [];
        private TaskCompletionSource? change;

        public long LeasedAt { get; set; }

        public long NextSequence { get; private set; }

        public Task NextChange()
        {
            change = NewSignal();
            return unconfirmed.Count > 0 ? Task.CompletedTask : change.Task;
        }

        /// <summary>Wakes the follower. The task completes when it has confirmed the commit.</summary>
        public Task Tell(long sequence)
        {
            change?.TrySetResult();
            unconfirmed.TryAdd(sequence, NewSignal());
            return unconfirmed[sequence].Task;
        }

        public void Confirm(long nextSequence)
        {
            // A call that the follower has given up on may arrive after a later one.
            NextSequence = Math.Max(NextSequence, nextSequence);
            foreach (var (sequence, confirmation) in unconfirmed)
            {
                if (sequence < NextSequence)
                {
                    confirmation.SetResult();
                    unconfirmed.Remove(sequence);
                }
            }
        }

        private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
