using System.Net;
using System.Net.Sockets;

namespace Ratebook.EndToEnd.Production;

/// <summary>Forwards a loopback port to another. While it is silent it keeps every connection, and passes nothing on.</summary>
internal sealed class Proxy : IDisposable
{
    private const int BufferBytes = 64 << 10;

    private readonly TcpListener listener = new(IPAddress.Loopback, Postgres.FreePort());
    private readonly int targetPort;
    private volatile TaskCompletionSource forwarding = new();

    public Proxy(int targetPort)
    {
        this.targetPort = targetPort;
        Resume();
        listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Silence() => forwarding = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Resume() => forwarding.TrySetResult();

    public void Dispose()
    {
        Resume();
        listener.Dispose();
    }

    // Disposing of the listener ends this with an exception that nobody needs.
    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await listener.AcceptTcpClientAsync());
        }
    }

    // When either side closes or fails, both are closed.
    private async Task ServeAsync(TcpClient accepted)
    {
        using var client = accepted;
        using var target = new TcpClient { NoDelay = true };
        client.NoDelay = true;
        await target.ConnectAsync(IPAddress.Loopback, targetPort);
        await Task.WhenAny(
            CopyAsync(client.GetStream(), target.GetStream()),
            CopyAsync(target.GetStream(), client.GetStream())
        );
    }

    private async Task CopyAsync(NetworkStream from, NetworkStream to)
    {
        var buffer = new byte[BufferBytes];
        int count;
        do
        {
            count = await from.ReadAsync(buffer);
            await forwarding.Task;
            await to.WriteAsync(buffer.AsMemory(0, count));
        } while (count > 0);
    }
}
