namespace Ratebook.Testing;

/// <summary>Stops processes until it is disposed. Their sockets stay open, so nobody is told.</summary>
public sealed class Frozen : IDisposable
{
    private readonly int[] processIds;

    public Frozen(params int[] processIds)
    {
        this.processIds = processIds;
        Signals.Send("STOP", processIds);
    }

    public void Dispose() => Signals.Send("CONT", processIds);
}
