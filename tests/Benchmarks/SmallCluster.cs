using Ratebook.EndToEnd.Harness;

namespace Ratebook.Benchmarks;

/// <summary>Silos, Quoting replicas and one process for the other services, on a PostgreSQL that waits for its disk.</summary>
internal sealed class SmallCluster : IAsyncDisposable
{
    private readonly Dictionary<string, string> variables = [];

    public SmallCluster(int silos, int quotingReplicas)
    {
        Database = Postgres.NewDatabase();
        variables["Ratebook__Postgres"] = Database;
        Silos = [.. Enumerable.Range(0, silos).Select(_ => Running("credibility"))];
        variables["Ratebook__Services__Credibility"] = AddressesOf(Silos);
        Rest = Running("portfolios,frequency,severity,tail,tariffs");
        variables["Ratebook__Services__Tariffs"] = AddressesOf([Rest]);
        Quoting = [.. Enumerable.Range(0, quotingReplicas).Select(_ => Running("quoting"))];
    }

    public Postgres Postgres { get; } = new() { IsDurable = true };

    public string Database { get; }

    public IReadOnlyList<Server> Silos { get; }

    public IReadOnlyList<Server> Quoting { get; }

    public Server Rest { get; }

    private IEnumerable<Server> All => [.. Silos, Rest, .. Quoting];

    /// <summary>Starts whatever is not running, as an orchestrator would, until all are ready. Returns how many it started.</summary>
    public async Task<int> ReadyAsync()
    {
        var started = 0;
        async Task<bool> AreAllReadyAsync()
        {
            foreach (var server in All.Where(server => !server.IsRunning))
            {
                server.Launch();
                started++;
            }

            var healths = await Task.WhenAll(All.Select(server => server.HealthAsync()));
            return healths.All(health => health is "Healthy" or "Degraded");
        }

        await Eventually.TrueAsync(AreAllReadyAsync, () => string.Join("\n\n", All.Select(server => server.Log)));
        return started;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(All.Select(server => server.DisposeAsync().AsTask()));
        Postgres.Dispose();
    }

    private static string AddressesOf(IEnumerable<Server> servers) =>
        string.Join(',', servers.Select(server => $"{server.Address}:{server.GrpcPort}"));

    private Server Running(string roles) => Server.Embedded(["--roles", roles], variables);
}
