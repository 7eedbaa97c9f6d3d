using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Ratebook.Testing;

/// <summary>A PostgreSQL server of the tests' own, on loopback. It starts on first use, so it serves as a fixture on any machine.</summary>
public sealed class Postgres : IDisposable
{
    private const int MaxPortsTried = 3;

    // Holding a port's UDP twin reserves its number until this process ends, and leaves the TCP port to the server.
    private static readonly ConcurrentBag<Socket> Reservations = [];

    private readonly Lock gate = new();
    private readonly string folder = Path.Combine(Path.GetTempPath(), $"ratebook-postgres-{Guid.NewGuid():N}");
    private bool isSetUp;
    private int databases;

    /// <summary>Known once there is a database.</summary>
    public int Port { get; private set; }

    /// <summary>Whether a commit waits for the disk, as it must for a benchmark.</summary>
    public bool IsDurable { get; init; }

    private string Log => Path.Combine(folder, "log");

    private static string? Programs { get; } =
        (
            Directory.Exists("/usr/lib/postgresql")
                ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => Path.Combine(version, "bin"))
                : []
        )
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .FirstOrDefault(place => File.Exists(Path.Combine(place, "initdb")));

    /// <summary>
    /// A port that stays free until it is used, and while its server is stopped. It lies below the range that the
    /// system hands to outgoing connections, and no other test in any process can draw it.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            var place = new IPEndPoint(IPAddress.Loopback, Random.Shared.Next(12_000, 32_000));
            var reservation = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
            try
            {
                reservation.Bind(place);

                // The probe must not listen, or a process that is being forked would hold the port for a moment.
                using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                probe.Bind(place);
                Reservations.Add(reservation);
                return place.Port;
            }
            catch (SocketException)
            {
                // Taken: draw again.
                reservation.Dispose();
            }
        }
    }

    /// <summary>The connection string of a new, empty database.</summary>
    public string NewDatabase()
    {
        Needs.That(Programs is not null, "PostgreSQL's server programs are not installed.");
        lock (gate)
        {
            if (!isSetUp)
            {
                SetUp();
                isSetUp = true;
            }

            var name = $"test{++databases}";
            Run("createdb", "-h", "127.0.0.1", "-p", $"{Port}", "-U", "ratebook", name);
            return $"Host=127.0.0.1;Port={Port};Database={name};Username=ratebook";
        }
    }

    public void Start() => Require(TryStart());

    /// <summary>Stops the server as a crash would.</summary>
    public void Crash() => Run("pg_ctl", "stop", "-w", "-m", "immediate", "-D", folder);

    /// <summary>Stops the server and its sessions without closing their connections. It needs Linux.</summary>
    public Frozen Freeze()
    {
        var server = File.ReadLines(Path.Combine(folder, "postmaster.pid")).First();
        var children = File.ReadAllText($"/proc/{server}/task/{server}/children");
        var ids = children.Split(' ', StringSplitOptions.RemoveEmptyEntries).Prepend(server);
        return new Frozen([.. ids.Select(id => int.Parse(id, CultureInfo.InvariantCulture))]);
    }

    public void Dispose() => Remove();

    private static void Require(string? failure) => Assert.True(failure is null, failure);

    private void SetUp()
    {
        // An earlier test may have failed half way through this.
        Remove();
        Run("initdb", "-D", folder, "-U", "ratebook", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync");

        // A program that is not one of the tests knows nothing of the reservation, and may take the port.
        string? failure = null;
        for (var tried = 0; tried < MaxPortsTried; tried++)
        {
            Port = FreePort();
            failure = TryStart();
            if (failure is null)
            {
                return;
            }
        }

        Require(failure);
    }

    private void Remove()
    {
        if (File.Exists(Path.Combine(folder, "postmaster.pid")))
        {
            Crash();
        }

        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private string? TryStart()
    {
        // -F spares the waits for the disk. The tests crash the server and never the machine, so nothing is lost.
        var options = $"-p {Port} -h 127.0.0.1 -k {folder} -N 300 {(IsDurable ? "" : "-F")}";
        return TryRun("pg_ctl", "start", "-w", "-t", "180", "-D", folder, "-l", Log, "-o", options);
    }

    private void Run(string program, params string[] arguments) => Require(TryRun(program, arguments));

    /// <summary>Returns what went wrong, or null.</summary>
    private string? TryRun(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(Programs!, program), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),

            // PostgreSQL will not run as root.
            UserName = Environment.IsPrivilegedProcess ? "postgres" : "",
        };
        using var process = Process.Start(start)!;
        var said = process.StandardError.ReadToEndAsync();
        process.WaitForExit();
        return process.ExitCode == 0 ? null : $"{program} failed: {said.Result}{EndOfLog()}";
    }

    private string EndOfLog() => File.Exists(Log) ? string.Join('\n', File.ReadLines(Log).TakeLast(5)) : "";
}
