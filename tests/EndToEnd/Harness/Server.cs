using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Net.Client;

namespace Ratebook.EndToEnd.Harness;

/// <summary>A `ratebook serve` process on loopback, which can be killed and started again.</summary>
public sealed class Server : IAsyncDisposable
{
    private static readonly HttpClient Probe = new(new SocketsHttpHandler { UseProxy = false })
    {
        Timeout = TimeSpan.FromSeconds(20),
    };
    private readonly ConcurrentQueue<string> log = new();
    private readonly ProcessStartInfo command;
    private readonly Scratch? scratch;
    private readonly GrpcChannel channel;
    private Process? process;

    /// <summary>A server with exactly these arguments and settings, not yet started.</summary>
    public Server(
        IEnumerable<string> arguments,
        IEnumerable<KeyValuePair<string, string>> variables,
        string address,
        int port,
        int grpcPort
    )
        : this(Cli.Command(Cli.Executable, arguments, variables), address, port, grpcPort, null) { }

    private Server(ProcessStartInfo command, string address, int port, int grpcPort, Scratch? scratch)
    {
        (this.command, this.scratch, Address, Port, GrpcPort) = (command, scratch, address, port, grpcPort);
        channel = GrpcChannel.ForAddress(
            GrpcUrl,
            new GrpcChannelOptions
            {
                HttpHandler = new SocketsHttpHandler { UseProxy = false },
                MaxReceiveMessageSize = null,
                InitialReconnectBackoff = TimeSpan.FromMilliseconds(100),
                MaxReconnectBackoff = TimeSpan.FromMilliseconds(200),
            }
        );
    }

    public string Address { get; }

    public int Port { get; }

    public int GrpcPort { get; }

    public string Url => $"http://{(Address == "127.0.0.1" ? "localhost" : Address)}:{Port}";

    public string GrpcUrl => $"http://{Address}:{GrpcPort}";

    public string Data => scratch!["data"];

    /// <summary>All that the process has printed.</summary>
    public string Log => string.Join('\n', log);

    public long PeakBytes
    {
        get
        {
            process!.Refresh();
            return process.PeakWorkingSet64;
        }
    }

    public TimeSpan ProcessorTime
    {
        get
        {
            process!.Refresh();
            return process.TotalProcessorTime;
        }
    }

    public bool IsRunning => process is { HasExited: false };

    /// <summary>Clients without credentials.</summary>
    public Clients Api => As(null);

    /// <summary>Starts a server on free ports and a scratch folder, and waits until it is ready.</summary>
    public static Task<Server> StartAsync(params string[] arguments) => Embedded(arguments).StartAsync();

    /// <summary>A server on free ports and a scratch folder, not yet started.</summary>
    public static Server Embedded(string[] arguments, Dictionary<string, string>? variables = null)
    {
        var (scratch, port, grpcPort) = (new Scratch(), Postgres.FreePort(), Postgres.FreePort());
        string[] data = variables?.ContainsKey("Ratebook__Postgres") == true ? [] : ["--data", scratch["data"]];
        return new Server(
            Cli.Command(
                Cli.Executable,
                ["serve", "--port", $"{port}", "--grpc-port", $"{grpcPort}", .. data, .. arguments],
                variables
            ),
            "127.0.0.1",
            port,
            grpcPort,
            scratch
        );
    }

    public Clients As(string? credential) => new(channel, credential);

    public Server Launch()
    {
        process?.Dispose();
        process = Process.Start(command)!;
        process.OutputDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return this;
    }

    public async Task<Server> StartAsync()
    {
        try
        {
            await Launch().ReadyAsync();
            return this;
        }
        catch
        {
            await KillAsync();
            throw;
        }
    }

    public Task ReadyAsync(string path = "/health/ready") =>
        Eventually.TrueAsync(
            async () =>
            {
                Assert.False(process!.HasExited, process.HasExited ? $"The server ended:\n{Log}" : null);
                try
                {
                    using var answer = await Probe.GetAsync($"http://{Address}:{Port}{path}");
                    return answer.IsSuccessStatusCode;
                }
                catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
                {
                    return false;
                }
            },
            () => $"The server did not get ready:\n{Log}"
        );

    /// <summary>What the readiness probe says, such as "Degraded". Empty if it does not answer.</summary>
    public async Task<string> HealthAsync()
    {
        try
        {
            using var answer = await Probe.GetAsync($"http://{Address}:{Port}/health/ready");
            return await answer.Content.ReadAsStringAsync();
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return "";
        }
    }

    public Task HealthIsAsync(string expected) =>
        Eventually.TrueAsync(
            async () => await HealthAsync() == expected,
            () => $"It did not become {expected}:\n{Log}"
        );

    /// <summary>Stops the process, as SIGSTOP does, until the result is disposed.</summary>
    public Frozen Freeze() => new(process!.Id);

    /// <summary>Ends the process with no chance to clean up, as kill -9 does.</summary>
    public async Task KillAsync()
    {
        if (process is not null)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync();
        }
    }

    /// <summary>Asks the process to stop, as Kubernetes does, and returns its exit status.</summary>
    public async Task<int> StopAsync()
    {
        Signals.Send("TERM", process!.Id);
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        return process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        process?.Dispose();
        channel.Dispose();
        scratch?.Dispose();
    }
}
