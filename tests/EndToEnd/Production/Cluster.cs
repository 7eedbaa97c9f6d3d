using System.Globalization;
using System.Net;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Calls;

namespace Ratebook.EndToEnd.Production;

/// <summary>
/// The rendered manifests as real processes. Each pod gets a loopback address of its own and keeps the manifests' arguments, ports and
/// settings. Only what a cluster would supply is replaced: addresses, DNS, the secret and the identity provider.
/// </summary>
public sealed class Cluster : IAsyncDisposable
{
    internal const string ServiceKey = "a key for the tests, and for nothing else";
    private readonly Lazy<Task> started;
    private readonly Dictionary<string, List<Server>> pods = [];
    private ServiceChannels? channels;

    public Cluster() => started = new(StartAsync);

    public Postgres Postgres { get; } = new();

    /// <summary>A connection string that goes straight to PostgreSQL. The pods go through <see cref="DatabaseProxy"/>.</summary>
    public string Database { get; private set; } = "";

    public IEnumerable<Server> Pods => pods.Values.SelectMany(copies => copies);

    /// <summary>Clients that balance over the copies, acting as an admin.</summary>
    public Clients Api => As(new Caller("admin-1", Caller.Admin));

    internal Proxy DatabaseProxy { get; private set; } = null!;

    internal IdentityProvider Identity { get; private set; } = null!;

    public IReadOnlyList<Server> this[string role] => pods[role];

    public Clients As(Caller caller) => new(channels!.For(() => caller));

    /// <summary>Starts on first use, so that a machine without the tools skips the tests, and restarts whatever a test left stopped.</summary>
    public async Task ReadyAsync()
    {
        await started.Value;
        await Task.WhenAll(Pods.Select(pod => (pod.IsRunning ? pod : pod.Launch()).ReadyAsync()).ToList());
        await Task.WhenAll(this["quoting"].Select(pod => pod.HealthIsAsync("Healthy")));
    }

    /// <summary>Fits and publishes the small portfolio under a name, and gives a quote that no outage has marked.</summary>
    public async Task<Quote> PublishAndQuoteAsync(string name)
    {
        await ReadyAsync();
        var author = As(new Caller("actuary-1", "actuary"));
        var portfolio = await Eventually.AnsweredAsync(() => author.UploadSmallAsync());
        await Api.PublishAsync(await author.FitAsync(portfolio, Steps.SpecNamed(name)));
        var token = await Identity.TokenAsync("underwriter-1", "underwriter");
        var quote = new Quote();
        foreach (var copy in this["quoting"])
        {
            await Eventually.TrueAsync(
                async () =>
                    (quote = await Eventually.AnsweredAsync(() => copy.As(token).PriceAsync(name))).Warnings.Count == 0,
                () => $"{quote}"
            );
        }

        return quote;
    }

    /// <summary>The secret of a new API key for an admin.</summary>
    public async Task<string> NewKeyAsync()
    {
        using var database = Storage.Database.Postgres(Database);
        return await new ApiKeys(database).CreateAsync($"{Guid.NewGuid():N}", [Caller.Admin]);
    }

    /// <summary>
    /// Starts PostgreSQL after a crash. A pod learns that its pooled connections are dead by failing on one, so each
    /// looks up a key until it can. Otherwise whichever test next used an idle pod would get that failure.
    /// </summary>
    public async Task RestartPostgresAsync()
    {
        Postgres.Start();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", ApiKeys.Prefix + "unknown");
        foreach (var pod in Pods)
        {
            async Task<bool> RefusesTheKeyAsync()
            {
                using var answer = await http.GetAsync($"{pod.Url}/v1/products");
                return answer.StatusCode != HttpStatusCode.ServiceUnavailable;
            }

            await Eventually.TrueAsync(RefusesTheKeyAsync, () => $"{pod.Url} did not find the database again.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        channels?.Dispose();
        await Task.WhenAll(Pods.Select(pod => pod.DisposeAsync().AsTask()));
        Identity?.Dispose();
        DatabaseProxy?.Dispose();
        Postgres.Dispose();
    }

    private async Task StartAsync()
    {
        Needs.That(OperatingSystem.IsLinux(), "Only Linux answers on every loopback address.");
        var manifests = await Manifests.RenderAsync("k8s");
        (Database, Identity) = (Postgres.NewDatabase(), new IdentityProvider());
        DatabaseProxy = new Proxy(Postgres.Port);
        var secret = new Dictionary<string, string>
        {
            ["postgres"] = $"{Database};Port={DatabaseProxy.Port}",
            ["service-key"] = ServiceKey,
            ["client-secret"] = "a client secret for the tests",
        };
        var (network, next) = ($"127.{Random.Shared.Next(1, 255)}.{Random.Shared.Next(1, 255)}", 1);
        var addresses = manifests
            .All("Deployment")
            .ToDictionary(
                deployment => deployment,
                deployment =>
                    Enumerable.Range(0, manifests.CopiesOf(deployment)).Select(_ => $"{network}.{next++}").ToList()
            );
        string Resolve(string target)
        {
            var (name, port) = (target["dns:///".Length..].Split(':')[0], target.Split(':')[^1]);
            var service = manifests.Named("Service", name)["spec"]!;
            Assert.Contains(service["ports"]!.AsArray(), open => $"{open!["port"]}" == port);
            return string.Join(
                ',',
                addresses
                    .Where(pair => Manifests.Selects(service["selector"], pair.Key))
                    .SelectMany(pair => pair.Value)
                    .Select(address => $"{address}:{port}")
            );
        }

        var settings = new Settings { Auth = { ServiceKey = ServiceKey } };
        foreach (var (deployment, own) in addresses)
        {
            pods[Manifests.RoleOf(deployment)] = own.ConvertAll(address =>
            {
                var variables = manifests
                    .VariablesOf(deployment, address, secret)
                    .ToDictionary(
                        pair => pair.Key,
                        pair =>
                            pair.Value.StartsWith("dns:///", StringComparison.Ordinal)
                                ? Resolve(pair.Value)
                                : pair.Value
                    );
                variables["Ratebook__Postgres"] += $";Application Name={address}";
                var (port, grpcPort) = (
                    int.Parse(variables["Ratebook__Port"], CultureInfo.InvariantCulture),
                    int.Parse(variables["Ratebook__GrpcPort"], CultureInfo.InvariantCulture)
                );
                (
                    variables["Ratebook__Listen"],
                    variables["Ratebook__PublicUrl"],
                    variables["Ratebook__Auth__Authority"]
                ) = (address, $"http://{address}:{port}", Identity.Url);
                foreach (
                    var (key, value) in variables.Where(pair =>
                        pair.Key.StartsWith("Ratebook__Services__", StringComparison.Ordinal)
                    )
                )
                {
                    settings.Services[key.Split("__")[^1]] = value;
                }

                return new Server(
                    Manifests.ContainerOf(deployment)["args"]!.AsArray().GetValues<string>(),
                    variables,
                    address,
                    port,
                    grpcPort
                );
            });
        }

        // All start at once on an empty database, so they race to migrate it.
        Pods.ToList().ForEach(pod => pod.Launch());
        channels = new ServiceChannels(settings, new ServiceTokens(settings));
        await Task.WhenAll(Pods.Select(pod => pod.ReadyAsync()));
    }
}

/// <summary>Sixteen processes want the machine to themselves.</summary>
[CollectionDefinition(nameof(Cluster), DisableParallelization = true)]
public sealed class OnCluster : ICollectionFixture<Cluster>;
