using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Ratebook.EndToEnd.Harness;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.EndToEnd.Production;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("Ratebook__Listen", "0.0.0.0", "needs authentication")]
    [InlineData("Ratebook__Auth__ServiceKey", "short", "32 characters")]
    [InlineData("Ratebook__Auth__ServiceKey", Cluster.ServiceKey, "for login")]
    [InlineData("Ratebook__Auth__Authority", "http://127.0.0.1:1", "ServiceKey")]
    [InlineData("Ratebook__Tls__Certificate", "absent.pem", "absent.pem")]
    [InlineData("Ratebook__Services__Tariffs", "127.0.0.1:99999", "not an address")]
    [InlineData("Ratebook__ConcurrentFits", "many", "ConcurrentFits")]
    public async Task Unsafe_or_unusable_settings_are_refused_at_start(string name, string value, string mentions)
    {
        using var folder = new Scratch();
        var outcome = await Cli.RunAsync(
            Cli.Command(
                Cli.Executable,
                ["serve", "--data", folder["data"], "--port", $"{Postgres.FreePort()}"],
                [new(name, value)]
            )
        );
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(mentions, outcome.Errors, StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder["data"]));
    }

    [Fact]
    public async Task With_a_certificate_services_call_each_other_over_tls_and_callers_are_rate_limited()
    {
        using var folder = new Scratch();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (
            new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        Dictionary<string, string> Variables() =>
            new()
            {
                ["Ratebook__Tls__Certificate"] = folder["tls.crt"],
                ["Ratebook__Tls__Authority"] = folder["tls.crt"],
                ["Ratebook__Tls__Key"] = folder["tls.key"],
                ["Ratebook__Auth__ServiceKey"] = Cluster.ServiceKey,
                ["Ratebook__RequestsPerSecond"] = "3",
            };
        folder.Write("tls.crt", certificate.ExportCertificatePem());
        folder.Write("tls.key", key.ExportPkcs8PrivateKeyPem());
        await using var both = Server.Embedded(["--roles", "tariffs,quoting"], Variables()).Launch();
        await using var apart = Server
            .Embedded(
                ["--roles", "quoting"],
                new(Variables()) { ["Ratebook__Services__Tariffs"] = $"dns:///localhost:{both.GrpcPort}" }
            )
            .Launch();

        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        using var http = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = trust } }
        );
        foreach (var server in new[] { both, apart })
        {
            // Quoting is ready only once it has reached Tariffs.
            await Eventually.TrueAsync(
                async () =>
                    await Record.ExceptionAsync(() =>
                        http.GetStringAsync($"https://localhost:{server.Port}/health/ready")
                    )
                        is null,
                () => server.Log
            );
        }

        http.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            new ServiceTokens(new Settings { Auth = { ServiceKey = Cluster.ServiceKey } }).For(
                new Caller("underwriter-1", "underwriter")
            )
        );
        var answers = await Task.WhenAll(
            Enumerable.Range(0, 100).Select(_ => http.GetAsync($"https://localhost:{apart.Port}/v1/products"))
        );
        Assert.Equal(
            [HttpStatusCode.OK, HttpStatusCode.TooManyRequests],
            answers.Select(answer => answer.StatusCode).Distinct().Order()
        );
        Assert.All(answers, answer => Assert.True(answer.Headers.Contains("Strict-Transport-Security")));
    }

    [Fact]
    public async Task Traces_and_metrics_reach_a_collector_and_logs_are_json()
    {
        var (port, received) = (Postgres.FreePort(), new ConcurrentQueue<string>());
        using var collector = new HttpListener { Prefixes = { $"http://127.0.0.1:{port}/" } };
        collector.Start();
        _ = Task.Run(async () =>
        {
            while (collector.IsListening)
            {
                var context = await collector.GetContextAsync();
                using var body = new StreamReader(context.Request.InputStream, Encoding.Latin1);
                received.Enqueue(await body.ReadToEndAsync());
                context.Response.Close();
            }
        });
        await using var server = await Server
            .Embedded(
                [],
                new()
                {
                    ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://127.0.0.1:{port}",
                    ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                    ["OTEL_METRIC_EXPORT_INTERVAL"] = "500",
                    ["OTEL_BSP_SCHEDULE_DELAY"] = "200",
                    ["Ratebook__JsonLogs"] = "true",
                }
            )
            .StartAsync();
        var portfolioId = await server.Api.UploadSmallAsync();
        var tariffId = await server.Api.FitAsync(portfolioId, SmallPortfolio.Spec);
        await server.Api.PublishAsync(tariffId);
        var trace = System.Diagnostics.ActivityTraceId.CreateRandom().ToHexString();
        Grpc.Core.Metadata traced = [new("traceparent", $"00-{trace}-0123456789abcdef-01")];
        await server.Api.Quoting.PriceAsync(new() { Input = Steps.Input("motor") }, traced);
        await server.Api.Tariffs.MonitorTariffAsync(new() { TariffId = tariffId, PortfolioId = portfolioId }, traced);

        // In OTLP a span's name follows its trace id closely. The span of Portfolios must carry the id given to Tariffs.
        var id = Encoding.Latin1.GetString(Convert.FromHexString(trace));
        bool InTrace(string name) =>
            received.Any(body =>
                body.Split(id)
                    .Skip(1)
                    .Any(span => span[..Math.Min(span.Length, 110)].Contains(name, StringComparison.Ordinal))
            );
        await Eventually.TrueAsync(
            () =>
                Task.FromResult(
                    InTrace("/Price")
                        && InTrace("/GetPortfolio")
                        && received.Any(body => body.Contains("ratebook.quotes", StringComparison.Ordinal))
                ),
            () => "The collector did not get the trace and the metric."
        );
        Assert.Equal(
            "succeeded",
            (string?)
                System.Text.Json.Nodes.JsonNode.Parse(await Eventually.LoggedAsync(server, "attempt 1"))!["State"]![
                    "Outcome"
                ]
        );
    }
}
