using System.Collections.Concurrent;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.ServiceDefaults.Following;

/// <summary>A follower's copy of a credibility scheme. One loop writes it, and any thread may read it.</summary>
/// <param name="firstSequence">The first commit whose classes it holds. From 0, it holds every class.</param>
/// <param name="time">The clock.</param>
internal sealed class SchemeCopy(long firstSequence, TimeProvider time)
{
    private readonly ConcurrentDictionary<string, ClassTotals> classes = new();
    private volatile SchemeParameters? parameters;
    private long leaseEnd = long.MinValue;

    public string Id { get; } = Guid.NewGuid().ToString("N");

    public long FirstSequence { get; } = firstSequence;

    public SchemeCursor Cursor { get; private set; } = new() { Sequence = firstSequence };

    /// <summary>Null until the last page of classes has come, since a missing class would pass for a new one.</summary>
    public SchemeParameters? Parameters => parameters;

    /// <summary>Whether it has every write that has been acknowledged. Ask this before reading the rest.</summary>
    public bool IsCurrent => time.GetTimestamp() < Volatile.Read(ref leaseEnd);

    public ClassTotals? Find(string name) => classes.GetValueOrDefault(name);

    /// <summary>Takes an answer. Its lease runs from when it was asked for, since it may have been given at once.</summary>
    public void Apply(FollowSchemeResponse answer, long askedAt)
    {
        foreach (var totals in answer.Classes)
        {
            classes[totals.Class] = totals;
        }

        Cursor = answer.Cursor;
        if (!answer.More)
        {
            parameters = answer.Parameters;
        }

        if (answer.LeaseMs > 0)
        {
            Volatile.Write(ref leaseEnd, askedAt + (answer.LeaseMs * time.TimestampFrequency / 1000));
        }
    }
}
