using Grpc.Core;
using Ratebook.Credibility.Store;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Credibility.Following;

/// <summary>Gives followers a scheme's changes under a lease, and holds a write back until they all have it.</summary>
internal sealed class SchemeFeed(IGrainFactory grains, ChangeLog changes, TimeProvider time)
{
    private const int MaxClassesPerAnswer = 5000;

    /// <summary>If the scheme's grain is this late, the follower gets its changes without a lease.</summary>
    private static readonly TimeSpan GrainTimeout = TimeSpan.FromMilliseconds(250);

    public async Task<FollowSchemeResponse> FollowAsync(FollowSchemeRequest request, CancellationToken cancel)
    {
        var cursor = request.Cursor ?? new();
        var grain = grains.GetGrain<ISchemeGrain>(request.SchemeId);
        var wait = TimeSpan.FromMilliseconds(request.WaitMs);

        // Between two pages nothing is confirmed, since a class of an early commit may have moved to a later page.
        var confirmed = cursor.Class.Length == 0 ? cursor.Sequence : 0;

        // The lease starts before the database is read. So a write is either in the answer, or finds the follower.
        var renewal = grain.RenewAsync(request.FollowerId, confirmed, wait);
        var hasGrainAnswered = await SucceedsAsync(renewal, wait + GrainTimeout, cancel);
        var head = await changes.HeadAsync(request.SchemeId, cancel);
        var isLeased = hasGrainAnswered && await renewal == head.Term;
        if (hasGrainAnswered && !isLeased && await SucceedsAsync(grain.TakeOverAsync(), GrainTimeout, cancel))
        {
            renewal = grain.RenewAsync(request.FollowerId, confirmed, TimeSpan.Zero);
            hasGrainAnswered = await SucceedsAsync(renewal, GrainTimeout, cancel);
            head = await changes.HeadAsync(request.SchemeId, cancel);
            isLeased = hasGrainAnswered && await renewal == head.Term;
        }

        var answer = await ReadAsync(request.SchemeId, cursor, head, cancel);
        answer.LeaseMs = isLeased && !answer.More ? (int)Lease.Length.TotalMilliseconds : 0;
        return answer;
    }

    /// <summary>Call it after a commit. It returns when no follower can still trust a copy without that commit.</summary>
    public async Task AnnounceAsync(string schemeId, CancellationToken cancel)
    {
        var start = time.GetTimestamp();
        var announcement = TellFollowersAsync(schemeId, cancel);
        var isKnownToAll = await SucceedsAsync(announcement, Lease.Length, cancel) && await announcement;
        if (!isKnownToAll)
        {
            await Lease.OutlastAsync(time, start, cancel);
        }
    }

    private async Task<bool> TellFollowersAsync(string schemeId, CancellationToken cancel)
    {
        var head = await changes.HeadAsync(schemeId, cancel);
        var wasNeverFollowed = head.Term.Length == 0;
        return wasNeverFollowed
            || await grains.GetGrain<ISchemeGrain>(schemeId).AnnounceAsync(head.Sequence, head.Term);
    }

    private async Task<FollowSchemeResponse> ReadAsync(
        string schemeId,
        SchemeCursor cursor,
        SchemeHead head,
        CancellationToken cancel
    )
    {
        var next = head.Sequence + 1;
        if (cursor.Sequence > next)
        {
            var message = "The cursor is ahead of the scheme. Follow it again from the start.";
            throw new RpcException(new Status(StatusCode.OutOfRange, message));
        }

        var rows =
            cursor.Sequence == next ? [] : await changes.AfterAsync(schemeId, cursor, MaxClassesPerAnswer, cancel);
        var more = rows.Count == MaxClassesPerAnswer;
        return new()
        {
            Classes = { rows.Select(row => row.ToTotals()) },
            Parameters = head.ToParameters(),
            Cursor = more ? new() { Sequence = rows[^1].Sequence, Class = rows[^1].Class } : new() { Sequence = next },
            More = more,
        };
    }

    // Why a step failed does not matter here: going without a lease, or waiting one out, is always safe.
    private async Task<bool> SucceedsAsync(Task step, TimeSpan timeout, CancellationToken cancel)
    {
        await step.WaitAsync(timeout, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancel.ThrowIfCancellationRequested();
        return step.IsCompletedSuccessfully;
    }
}
