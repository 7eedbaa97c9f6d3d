using System.Collections.Concurrent;
using System.ComponentModel;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Microsoft.Extensions.DependencyInjection;
using Ratebook.Core;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.ServiceDefaults.Calls;

/// <summary>
/// Channels to the services: balanced over their replicas, and retrying only the calls whose protos say that it is
/// safe.
/// </summary>
public sealed class ServiceChannels(Settings settings, ServiceTokens tokens, TimeProvider time) : IDisposable
{
    public const int MaxMessageBytes = 64 << 20;

    /// <summary>The earlier name of <see cref="MaxMessageBytes"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public const int MostMessageBytes = MaxMessageBytes;

    private const string DnsPrefix = "dns:///";

    private static readonly TimeSpan ResolveInterval = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan MinReconnectDelay = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MaxReconnectDelay = TimeSpan.FromMilliseconds(500);

    // There is one channel for each of the services in Contracts, so none needs to be evicted.
    private readonly ConcurrentDictionary<string, Lazy<GrpcChannel>> channels = new();

    public ServiceChannels(Settings settings, ServiceTokens tokens)
        : this(settings, tokens, TimeProvider.System) { }

    /// <summary>Carries any service's client, with credentials for whoever the caller is at each call.</summary>
    public CallInvoker For(Func<Caller> caller) =>
        new ServiceInvoker(ChannelTo, () => settings.Auth.Enabled ? tokens.For(caller()) : null, time);

    public void Dispose()
    {
        foreach (var channel in channels.Values.Where(channel => channel.IsValueCreated))
        {
            channel.Value.Dispose();
        }
    }

    internal static List<Uri> Addresses(string target, bool tls)
    {
        if (IsDnsName(target))
        {
            return [Address(target[DnsPrefix.Length..], tls)];
        }

        var replicas = target.Split(',', StringSplitOptions.TrimEntries);
        return [.. replicas.Select(replica => Address(replica, tls))];
    }

    private static bool IsDnsName(string target) => target.StartsWith(DnsPrefix, StringComparison.Ordinal);

    private GrpcChannel ChannelTo(string service) =>
        channels.GetOrAdd(service, static (name, self) => new Lazy<GrpcChannel>(() => self.Create(name)), this).Value;

    private GrpcChannel Create(string service)
    {
        var isInProcess = !settings.Services.TryGetValue(Contracts.RoleOf(service), out var target);
        target ??= OwnEndpoint().ToString();
        var addresses = Addresses(target, settings.Tls.Enabled);
        var options = new GrpcChannelOptions
        {
            Credentials = settings.Tls.Enabled ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure,
            ServiceConfig = CallPolicies.For(service, mayHaveReplicas: !isInProcess),
            ServiceProvider = Resolvers(addresses),
            HttpHandler = Handler(isInProcess),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = MaxMessageBytes,
            InitialReconnectBackoff = MinReconnectDelay,
            MaxReconnectBackoff = MaxReconnectDelay,
        };
        var scheme = IsDnsName(target) ? "dns" : "static";
        return GrpcChannel.ForAddress($"{scheme}:///{addresses[0].Host}:{addresses[0].Port}", options);
    }

    private static ServiceProvider Resolvers(List<Uri> addresses) =>
        new ServiceCollection()
            .AddSingleton<ResolverFactory>(new DnsResolverFactory(ResolveInterval))
            .AddSingleton<ResolverFactory>(new StaticResolverFactory(_ => addresses.Select(Replica)))
            .BuildServiceProvider();

    private static BalancerAddress Replica(Uri address) => new(address.DnsSafeHost, address.Port);

    private IPEndPoint OwnEndpoint()
    {
        var address = settings.ListenAddress;
        var listensEverywhere = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
        return new IPEndPoint(listensEverywhere ? IPAddress.Loopback : address, settings.EffectiveGrpcPort);
    }

    private static Uri Address(string text, bool tls)
    {
        // The TLS settings decide the scheme, whichever one the text gives.
        var scheme = tls ? "https" : "http";
        var hostAndPort = text.Split("://")[^1];
        if (!Uri.TryCreate($"{scheme}://{hostAndPort}", UriKind.Absolute, out var address))
        {
            throw new InputException(
                $"{Wording.Quoted(text)} in Ratebook:Services is not an address. Write host:port or dns:///host:port."
            );
        }

        return address;
    }

    private SocketsHttpHandler Handler(bool isInProcess)
    {
        // ConnectTimeout stays unset: once it has fired, the library's balancer may never try that replica again.
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = TimeSpan.FromSeconds(2),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(8),
        };
        if (settings.Tls.Enabled && isInProcess)
        {
            // A process knows itself by its certificate, which need not name the loopback address.
            using var own = X509Certificate2.CreateFromPem(File.ReadAllText(settings.Tls.Certificate));
            var expected = own.RawData;
            handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, _, _) =>
                shown is not null && shown.GetRawCertData().AsSpan().SequenceEqual(expected);
        }
        else if (!string.IsNullOrEmpty(settings.Tls.Authority))
        {
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.ImportFromPemFile(settings.Tls.Authority);
        }

        return handler;
    }
}
