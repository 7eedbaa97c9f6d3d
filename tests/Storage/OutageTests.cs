using Dapper;

namespace Ratebook.Storage.Tests;

public sealed class OutageTests(Postgres postgres) : IClassFixture<Postgres>
{
    private const string Create = "CREATE TABLE things (name TEXT PRIMARY KEY)";
    private const string Insert = "INSERT INTO things VALUES (@name)";

    [Fact]
    public async Task A_write_that_stalls_loses_its_locks_and_its_rows()
    {
        var place = postgres.NewDatabase();
        using var frozen = Database.Postgres(place);
        using var survivor = Database.Postgres(place);
        await survivor.ExecuteAsync(Create);
        frozen.MaxStall = TimeSpan.FromSeconds(2);
        var holdsLocks = new TaskCompletionSource();
        var thaw = new TaskCompletionSource();
        var stalled = frozen.WriteAsync(
            async connection =>
            {
                await connection.ExecuteAsync(Insert, new[] { new { name = "shared" }, new { name = "lost" } });
                holdsLocks.SetResult();
                await thaw.Task;
                return 0;
            },
            exclusive: "things"
        );

        await Task.WhenAny(holdsLocks.Task, stalled);
        await survivor.WriteAsync(connection => connection.ExecuteAsync(Insert, new { name = "shared" }), "things");
        thaw.SetResult();

        Assert.True(Database.IsTransient(await Assert.ThrowsAnyAsync<Exception>(() => stalled)));
        Assert.Equal(["shared"], await survivor.QueryAsync<string>("SELECT name FROM things"));
    }

    [Fact]
    public async Task A_write_that_stops_reading_a_long_answer_loses_its_locks_too()
    {
        Needs.That(OperatingSystem.IsLinux(), "Only Linux gives up on a peer that reads nothing.");
        var place = postgres.NewDatabase();
        using var frozen = Database.Postgres(place);
        using var survivor = Database.Postgres(place);
        frozen.MaxStall = TimeSpan.FromSeconds(2);
        var holdsLock = new TaskCompletionSource();
        var thaw = new TaskCompletionSource();
        var stalled = frozen.WriteAsync(
            async connection =>
            {
                await using var rows = await connection.ExecuteReaderAsync(
                    "SELECT repeat('x', 10000) FROM generate_series(1, 10000)"
                );
                holdsLock.SetResult();
                await thaw.Task;
                return 0;
            },
            exclusive: "things"
        );

        await Task.WhenAny(holdsLock.Task, stalled);
        await survivor.WriteAsync(connection => connection.ExecuteAsync(Create), "things");
        thaw.SetResult();

        await Assert.ThrowsAnyAsync<Exception>(() => stalled);
    }

    [Fact]
    public async Task A_migration_that_stalls_loses_its_lock_and_its_tables_to_another()
    {
        var place = postgres.NewDatabase();
        using var frozen = Database.Postgres(place + ";Application Name=" + Notes.StallingApplication);
        using var survivor = Database.Postgres(place);
        frozen.MaxStall = TimeSpan.FromSeconds(2);
        var schema = new Schema("test", typeof(Notes).Assembly);
        var stalled = Task.Run(() => schema.Migrate(frozen));

        await Task.WhenAny(Notes.HasStalled.Task, stalled);
        await Task.Run(() => schema.Migrate(survivor)).WaitAsync(TimeSpan.FromMinutes(1));
        Notes.Thaw.SetResult();

        await Assert.ThrowsAnyAsync<Exception>(() => stalled);
        Assert.Equal([1, 2], await survivor.QueryAsync<long>("SELECT version FROM schema_test ORDER BY version"));
        Assert.Empty(await survivor.QueryAsync<string>("SELECT note FROM things"));
    }

    [Fact]
    public async Task A_read_only_postgresql_is_an_outage()
    {
        using var database = Database.Postgres(postgres.NewDatabase() + ";Options=-c default_transaction_read_only=on");

        var failure = await Assert.ThrowsAnyAsync<Exception>(() => database.ExecuteAsync(Create));

        Assert.Equal("The database is read-only.", Database.OutageOf(failure));
    }

    [Theory]
    [InlineData("PRAGMA query_only = ON", "The database is read-only.")]
    [InlineData("PRAGMA max_page_count = 1", "The database's disk is full.")]
    [InlineData("SELECT nothing", null)]
    public async Task Sqlite_says_which_outage_it_has_and_a_mistake_is_none(string statement, string? outage)
    {
        using var scratch = new Scratch();
        using var database = Database.Sqlite(scratch.Folder);

        var failure = await Assert.ThrowsAnyAsync<Exception>(() =>
            database.WriteAsync(async connection =>
                await connection.ExecuteAsync(statement) + await connection.ExecuteAsync(Create)
            )
        );

        Assert.Equal(outage, Database.OutageOf(failure));
    }
}
