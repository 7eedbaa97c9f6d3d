using Grpc.Core;
using Microsoft.Extensions.Logging;
using Ratebook.Actuarial.Credibility;
using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.ServiceDefaults.Following;

namespace Ratebook.Quoting;

/// <summary>A class's factor, with the class's revision and the calibration that it comes from.</summary>
internal sealed record ClassEstimate(double Estimate, long Revision, int Calibration);

/// <summary>
/// Every class's factor, from a copy of each scheme in use. While Credibility cannot confirm a copy, its factors are
/// given as stale, however long that lasts. Without a copy, the quote fails.
/// </summary>
internal sealed class ClassFactors : IDisposable
{
    /// <summary>How long Credibility may leave a follower without a lease before quotes stop waiting for one.</summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromMilliseconds(900);

    private readonly CredibilityService.CredibilityServiceClient credibility;
    private readonly TimeProvider time;
    private readonly VersionCache<SchemeFollower> followers;

    public ClassFactors(
        CredibilityService.CredibilityServiceClient credibility,
        TimeProvider time,
        ILogger<ClassFactors> logger
    )
    {
        this.credibility = credibility;
        this.time = time;
        followers = new(scheme => Task.FromResult(new SchemeFollower(scheme, 0, AskAsync, time, logger)), time);
    }

    public async ValueTask<(ClassEstimate Estimate, bool Stale)> GetAsync(string scheme, string name)
    {
        var follower = await followers.GetAsync(scheme);
        if (!follower.Copy.IsCurrent)
        {
            await WaitForLeaseAsync(follower);
        }

        var copy = follower.Copy;
        var isStale = !copy.IsCurrent;
        if (copy.Parameters is not { HasCollective: true } parameters)
        {
            throw NoFactor(name);
        }

        var totals = copy.Find(name);
        var structure = new PoissonStructure(parameters.Collective, parameters.BetweenVariance);
        var estimate = structure.Estimate(totals?.Weight ?? 0, totals?.Claims ?? 0);
        return (new ClassEstimate(estimate, totals?.Revision ?? 0, parameters.Calibration), isStale);
    }

    /// <summary>Follows some schemes before any quote needs them, and says how well the worst of them is held.</summary>
    public async Task<Holding> HoldAsync(IEnumerable<string> schemes)
    {
        var held = await Task.WhenAll(schemes.Select(followers.GetAsync));
        if (held.Any(follower => follower.Copy.Parameters is null))
        {
            return Holding.Missing;
        }

        return held.All(follower => follower.Copy.IsCurrent) ? Holding.Current : Holding.Stale;
    }

    /// <summary>Stops following the schemes that have been neither used nor pinned for a time.</summary>
    public void Sweep(IReadOnlySet<string> pinned, TimeSpan maxIdle) => followers.Sweep(pinned, maxIdle);

    public void Dispose() => followers.Dispose();

    private static RpcException NoFactor(string name)
    {
        var message =
            $"Credibility cannot be reached, and no factor is known for the class {Wording.Quoted(name)}, "
            + "so there is no price. Try again shortly.";
        return new RpcException(new Status(StatusCode.Unavailable, message));
    }

    private async Task WaitForLeaseAsync(SchemeFollower follower)
    {
        while (true)
        {
            var answer = follower.NextAnswer;
            var copy = follower.Copy;

            // A copy that is still loading has no factor to fall back on, so a quote waits as long as pages come.
            var wait = copy.Parameters is null ? MaxWait : MaxWait - follower.SinceRenewal;
            if (copy.IsCurrent || wait <= TimeSpan.Zero)
            {
                return;
            }

            await answer.WaitAsync(wait, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!answer.IsCompleted)
            {
                return;
            }
        }
    }

    private async Task<FollowSchemeResponse> AskAsync(FollowSchemeRequest request, CancellationToken cancel) =>
        await credibility.FollowSchemeAsync(request, cancellationToken: cancel);
}
