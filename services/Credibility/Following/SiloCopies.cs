using Microsoft.Extensions.Logging;
using Ratebook.ServiceDefaults.Following;

namespace Ratebook.Credibility.Following;

/// <summary>
/// Follows each scheme that has a live grain on this silo. That tells the grains of a recalibration, and of a record
/// that a second activation has written.
/// </summary>
internal sealed class SiloCopies(SchemeFeed feed, TimeProvider time, ILogger<SiloCopies> logger) : IDisposable
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, (SchemeFollower Follower, int Grains)> schemes = [];

    /// <summary>The scheme's follower, for a grain that has read it up to a commit. Each join needs a leave.</summary>
    public SchemeFollower Join(string schemeId, long sequence)
    {
        lock (gate)
        {
            var (follower, grains) = schemes.GetValueOrDefault(schemeId);
            follower ??= new SchemeFollower(schemeId, sequence + 1, feed.FollowAsync, time, logger);
            schemes[schemeId] = (follower, grains + 1);
            return follower;
        }
    }

    public void Leave(string schemeId)
    {
        lock (gate)
        {
            var (follower, grains) = schemes[schemeId];
            schemes[schemeId] = (follower, grains - 1);
            if (grains == 1)
            {
                schemes.Remove(schemeId);
                follower.Dispose();
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            foreach (var (follower, _) in schemes.Values)
            {
                follower.Dispose();
            }
        }
    }
}
