using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Ratebook.Rating.Data;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.ServiceDefaults.Hosting;
using Ratebook.Storage;
using static Ratebook.Protos.Credibility.V1.CredibilityService;

namespace Ratebook.Credibility.Tests;

/// <summary>The Credibility role as the host runs it, on loopback, with a client that never retries.</summary>
public sealed class Silo : IAsyncDisposable
{
    private readonly WebApplication app;
    private readonly GrpcChannel channel;

    private Silo(WebApplication app, Database database, int port)
    {
        (this.app, Database, channel) = (
            app,
            database,
            GrpcChannel.ForAddress(
                $"http://127.0.0.1:{port}",
                new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }
            )
        );
        Client = new(channel);
    }

    public CredibilityServiceClient Client { get; }

    public Database Database { get; }

    /// <summary>Takes a data folder or a PostgreSQL connection string.</summary>
    public static Database Open(string place)
    {
        var database = place.StartsWith("Host=", StringComparison.Ordinal)
            ? Database.Postgres(place)
            : Database.Sqlite(place);
        AccessTables.All.Migrate(database);
        new Schema("credibility", typeof(CredibilityRole).Assembly).Migrate(database);
        return database;
    }

    public static async Task<Silo> StartAsync(string place, string cluster = "test", bool withLogin = false)
    {
        var (database, settings, role) = (
            Open(place),
            new Settings { Port = Postgres.FreePort(), GrpcPort = Postgres.FreePort() },
            new CredibilityRole()
        );
        settings.Auth.ServiceKey = withLogin ? "a key for the tests, and for nothing else" : "";
        var builder = WebApplication.CreateSlimBuilder();
        builder.Configuration["Ratebook:Postgres"] = database.IsPostgres ? place : null;
        builder.Configuration["Ratebook:Silo:ClusterId"] = cluster;
        builder.AddServiceDefaults(settings, database);
        builder.Logging.ClearProviders();
        builder.Services.TryAddSingleton<PortfolioSource>();
        role.AddServices(builder);
        var app = builder.Build();
        app.UseServiceDefaults();
        role.Map(app);
        await app.StartAsync();
        return new(app, database, settings.EffectiveGrpcPort);
    }

    /// <summary>A client for a caller, on a silo with login.</summary>
    public CredibilityServiceClient As(Caller caller) =>
        new(app.Services.GetRequiredService<ServiceChannels>().For(() => caller));

    public async ValueTask DisposeAsync()
    {
        channel.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
        Database.Dispose();
    }
}
