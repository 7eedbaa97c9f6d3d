using Ratebook.EndToEnd.Harness;

namespace Ratebook.EndToEnd.Production;

/// <summary>nss_wrapper gives the Quoting process a hosts file of its own, so no name server is asked.</summary>
public sealed class DnsTests
{
    private const string Name = "tariffs.test";

    [Fact]
    public async Task A_service_is_followed_to_its_new_address_though_the_old_one_is_silent()
    {
        var libraries = Directory.Exists("/usr/lib") ? Directory.GetDirectories("/usr/lib", "*-linux-gnu") : [];
        var wrapper = libraries.Select(folder => Path.Combine(folder, "libnss_wrapper.so")).FirstOrDefault(File.Exists);
        Needs.That(wrapper is not null, "nss_wrapper is not installed.");
        using var folder = new Scratch();
        var (port, grpcPort) = (Postgres.FreePort(), Postgres.FreePort());
        await using var old = TariffsAt("127.0.0.2");
        await using var moved = TariffsAt("127.0.0.3");
        await using var quoting = Server.Embedded(
            ["--roles", "quoting"],
            new()
            {
                ["LD_PRELOAD"] = wrapper,
                ["NSS_WRAPPER_HOSTS"] = folder["hosts"],
                ["Ratebook__Services__Tariffs"] = $"dns:///{Name}:{grpcPort}",
                ["Ratebook__Auth__ServiceKey"] = Cluster.ServiceKey,
            }
        );
        folder.Write("hosts", $"{old.Address} {Name}\n");
        await Task.WhenAll(old.StartAsync(), moved.StartAsync());
        await quoting.StartAsync();

        using var frozen = old.Freeze();
        await quoting.HealthIsAsync("Degraded");
        folder.Write("hosts", $"{moved.Address} {Name}\n");

        await quoting.HealthIsAsync("Healthy");

        Server TariffsAt(string address) =>
            new(
                [
                    "serve",
                    "--roles",
                    "tariffs",
                    "--port",
                    $"{port}",
                    "--grpc-port",
                    $"{grpcPort}",
                    "--data",
                    folder[address],
                ],
                new Dictionary<string, string>
                {
                    ["Ratebook__Listen"] = address,
                    ["Ratebook__Auth__ServiceKey"] = Cluster.ServiceKey,
                },
                address,
                port,
                grpcPort
            );
    }
}
