namespace Ratebook.Credibility.Tests;

/// <summary>A database with a silo on it, which starts on first use and serves a whole test class.</summary>
public abstract class Installation : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private string? place;
    private Task<Silo>? silo;

    public Postgres Server { get; } = new();

    public string Place => place ??= this is OnPostgres ? Server.NewDatabase() : scratch.Folder;

    public Task<Silo> SiloAsync() => silo ??= Silo.StartAsync(Place);

    public async Task StopAsync()
    {
        if (silo is { IsCompletedSuccessfully: true })
        {
            await (await silo).DisposeAsync();
        }

        silo = null;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Server.Dispose();
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }
}

public sealed class OnSqlite : Installation;

public sealed class OnPostgres : Installation;
