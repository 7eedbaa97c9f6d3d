using Grpc.Core;
using Grpc.Net.Client.Configuration;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.ServiceDefaults.Calls;

/// <summary>How a channel spreads a service's calls over its replicas, and which of them it sends again.</summary>
internal static class CallPolicies
{
    /// <summary>
    /// The calls that a quote may wait for. A frozen replica still accepts connections, so the balancer keeps choosing
    /// it, and only a second call that does not wait for the first gets past it in time.
    /// </summary>
    private static readonly string[] Hedged =
    [
        $"/{TariffsService.Descriptor.FullName}/ListPublications",
        $"/{TariffsService.Descriptor.FullName}/GetTariff",
    ];

    public static ServiceConfig For(string service, bool mayHaveReplicas)
    {
        var retried = new MethodConfig { RetryPolicy = Retries() };
        var hedged = new MethodConfig { HedgingPolicy = Hedging() };
        var contract = Contracts.Services.Single(known => known.FullName == service);
        foreach (var method in contract.Methods.Where(Contracts.IsSafeToRetry))
        {
            var config = mayHaveReplicas && Hedged.Contains(Contracts.PathOf(method)) ? hedged : retried;
            config.Names.Add(new MethodName { Service = service, Method = method.Name });
        }

        return new ServiceConfig
        {
            LoadBalancingConfigs = { new RoundRobinConfig() },
            MethodConfigs = { retried, hedged },
        };
    }

    private static RetryPolicy Retries() =>
        new()
        {
            MaxAttempts = 4,
            InitialBackoff = TimeSpan.FromMilliseconds(100),
            MaxBackoff = TimeSpan.FromSeconds(1),
            BackoffMultiplier = 3,
            RetryableStatusCodes = { StatusCode.Unavailable },
        };

    private static HedgingPolicy Hedging() =>
        new()
        {
            MaxAttempts = 5,
            HedgingDelay = TimeSpan.FromMilliseconds(150),
            NonFatalStatusCodes = { StatusCode.Unavailable },
        };
}
