using Grpc.Core;
using Microsoft.Extensions.Logging;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.ServiceDefaults.Following;

/// <summary>
/// Keeps a copy of a credibility scheme current until it is disposed. It always has one call open, which a write
/// answers. The next call confirms that write, which is only then acknowledged.
/// </summary>
internal sealed partial class SchemeFollower : IDisposable
{
    /// <summary>A quiet scheme answers after this long, which renews the lease.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// A call is given up when it is this late, in time for another replica to renew the lease. The allowance doubles
    /// with each failure, in case the service is only slow.
    /// </summary>
    private static readonly TimeSpan MinAllowance = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxAllowance = TimeSpan.FromSeconds(4);

    /// <summary>Calls that bring no lease start at least this far apart.</summary>
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(200);

    private readonly string schemeId;
    private readonly Func<FollowSchemeRequest, CancellationToken, Task<FollowSchemeResponse>> call;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly CancellationTokenSource stopping = new();
    private volatile SchemeCopy copy;
    private volatile TaskCompletionSource nextAnswer = NewSignal();
    private SchemeCopy filling;
    private TimeSpan allowance = MinAllowance;
    private bool isOutageLogged;
    private long renewedAt;

    public SchemeFollower(
        string schemeId,
        long firstSequence,
        Func<FollowSchemeRequest, CancellationToken, Task<FollowSchemeResponse>> call,
        TimeProvider time,
        ILogger logger
    )
    {
        this.schemeId = schemeId;
        this.call = call;
        this.time = time;
        this.logger = logger;
        copy = filling = new SchemeCopy(firstSequence, time);
        renewedAt = time.GetTimestamp();

        // The loop outlives the request that starts it, and must not join its trace.
        using (ExecutionContext.SuppressFlow())
        {
            _ = Task.Run(FollowAsync);
        }
    }

    public SchemeCopy Copy => copy;

    /// <summary>Completes when the next answer is in the copy.</summary>
    public Task NextAnswer => nextAnswer.Task;

    /// <summary>For how long it has been asking without getting a lease.</summary>
    public TimeSpan SinceRenewal => time.GetElapsedTime(Volatile.Read(ref renewedAt));

    public void Dispose() => stopping.Cancel();

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private async Task FollowAsync()
    {
        var wait = TimeSpan.Zero;
        while (!stopping.IsCancellationRequested)
        {
            var askedAt = time.GetTimestamp();
            var answer = await TryAskAsync(wait);
            if (answer is not null)
            {
                Take(answer, askedAt);
            }

            var isLeased = answer is { LeaseMs: > 0 };
            wait = isLeased ? Heartbeat : TimeSpan.Zero;
            var pause = RetryInterval - time.GetElapsedTime(askedAt);
            if (!isLeased && answer is not { More: true } && pause > TimeSpan.Zero)
            {
                await Task.Delay(pause, time);
            }
        }
    }

    private async Task<FollowSchemeResponse?> TryAskAsync(TimeSpan wait)
    {
        var request = new FollowSchemeRequest
        {
            SchemeId = schemeId,
            FollowerId = filling.Id,
            Cursor = filling.Cursor,
            WaitMs = (int)wait.TotalMilliseconds,
        };
        using var timeout = new CancellationTokenSource(wait + allowance, time);
        try
        {
            return await call(request, timeout.Token).WaitAsync(timeout.Token);
        }
        catch (RpcException rewound) when (rewound.StatusCode == StatusCode.OutOfRange)
        {
            // The database has gone back in time, as after a restore. The old copy serves until the new one is whole.
            filling = new SchemeCopy(firstSequence: 0, time);
            return null;
        }
        catch (Exception error)
        {
            allowance = allowance * 2 < MaxAllowance ? allowance * 2 : MaxAllowance;
            LogOutageOnce(timeout.IsCancellationRequested ? "No answer came in time." : CauseOf(error));
            return null;
        }
    }

    private static string CauseOf(Exception error) =>
        error is RpcException failure ? failure.Status.Detail : error.Message;

    private void Take(FollowSchemeResponse answer, long askedAt)
    {
        filling.Apply(answer, askedAt);
        allowance = MinAllowance;
        if (!answer.More)
        {
            copy = filling;
        }

        if (answer.LeaseMs > 0)
        {
            Volatile.Write(ref renewedAt, time.GetTimestamp());
            isOutageLogged = false;
        }

        var answered = nextAnswer;
        nextAnswer = NewSignal();
        answered.SetResult();
    }

    private void LogOutageOnce(string cause)
    {
        if (!isOutageLogged && !copy.IsCurrent && !stopping.IsCancellationRequested)
        {
            isOutageLogged = true;
            LogOutage(schemeId, cause);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The changes of scheme {SchemeId} cannot be followed: {Cause}")]
    private partial void LogOutage(string schemeId, string cause);
}
