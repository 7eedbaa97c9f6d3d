using System.Collections.Concurrent;
using System.ComponentModel;
using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;
using Ratebook.Core;
using SqliteCodes = SQLitePCL.raw;

namespace Ratebook.Storage;

/// <summary>
/// An installation's database: a SQLite file or PostgreSQL. The same SQL serves both, and backups copy any table,
/// provided that names are lower case, columns are text, 64-bit integers, doubles or blobs, and there are no generated
/// or foreign keys. Times are Unix milliseconds.
/// </summary>
public sealed class Database : IDisposable
{
    public const string FileName = "ratebook.db";
    private const int SqliteTimeoutSeconds = 60;

    // Many replicas share one PostgreSQL server, whose own default is 100 connections in all.
    private const int DefaultMaxPoolSize = 12;

    private const string StalledTransactionCode = "25P03";

    private readonly NpgsqlDataSource? postgres;

    // SQLite has one writer; waiting here is fairer and cheaper than its busy loop.
    private readonly SemaphoreSlim sqliteWriter = new(1);

    // A process takes each of PostgreSQL's named locks with one connection at a time. If it froze with several in the
    // queue, each would get the lock in turn and hold it for the whole of MaxStall.
    private readonly ConcurrentDictionary<string, SemaphoreSlim> turnsByLock = new();

    static Database() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    private Database(string connectionString, string? folder)
    {
        ConnectionString = connectionString;
        Folder = folder;
        postgres = folder is null ? NpgsqlDataSource.Create(connectionString) : null;
    }

    public bool IsPostgres => postgres is not null;

    /// <summary>The data folder of an embedded installation.</summary>
    public string? Folder { get; }

    /// <summary>The system's time in Unix milliseconds. Prefer an injected <see cref="TimeProvider"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static long Now => TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds();

    internal string ConnectionString { get; }

    /// <summary>
    /// PostgreSQL ends a write whose client has said nothing for this long. A frozen process would otherwise keep its
    /// locks for hours.
    /// </summary>
    internal TimeSpan MaxStall { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>
    /// SQL that applies <see cref="MaxStall"/> to a client that sends nothing, and to one that reads nothing. The
    /// settings are the transaction's own, so that they also hold behind a pooler.
    /// </summary>
    internal string StallLimits =>
        $"""
            set_config('idle_in_transaction_session_timeout', '{(long)MaxStall.TotalMilliseconds}', true),
            set_config('tcp_user_timeout', '{(long)MaxStall.TotalMilliseconds}', true)
            """;

    public static Database Sqlite(string folder)
    {
        try
        {
            folder = Directory.CreateDirectory(folder).FullName;
            var settings = new SqliteConnectionStringBuilder
            {
                DataSource = Path.Combine(folder, FileName),
                DefaultTimeout = SqliteTimeoutSeconds,
            };
            var database = new Database(settings.ToString(), folder);
            using var connection = database.Open();
            connection.Execute("PRAGMA journal_mode = WAL");
            return database;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or SqliteException)
        {
            throw new InputException($"The data folder {folder} cannot be used: {error.Message}", "data");
        }
    }

    public static Database Postgres(string connectionString)
    {
        try
        {
            var settings = new NpgsqlConnectionStringBuilder(connectionString);

            if (!settings.ShouldSerialize("Maximum Pool Size"))
            {
                settings.MaxPoolSize = DefaultMaxPoolSize;
            }

            // The container image has no Kerberos library to probe for.
            if (!settings.ShouldSerialize("GSS Encryption Mode"))
            {
                settings.GssEncryptionMode = GssEncryptionMode.Disable;
            }

            return new Database(settings.ConnectionString, folder: null);
        }
        catch (Exception error) when (error is ArgumentException or KeyNotFoundException or FormatException)
        {
            // The parser's own message could repeat a password.
            throw new InputException(
                "Ratebook:Postgres is not a connection string. Write it as Host=…;Database=…;Username=…;Password=….",
                "Ratebook:Postgres"
            );
        }
    }

    public static bool IsDuplicateKey(Exception error) =>
        error switch
        {
            PostgresException postgres => postgres.SqlState == PostgresErrorCodes.UniqueViolation,
            SqliteException { SqliteExtendedErrorCode: SqliteCodes.SQLITE_CONSTRAINT_PRIMARYKEY } => true,
            SqliteException { SqliteExtendedErrorCode: SqliteCodes.SQLITE_CONSTRAINT_UNIQUE } => true,
            _ => false,
        };

    /// <summary>Whether PostgreSQL refused text with a NUL character in it.</summary>
    public static bool IsUnstorableText(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.CharacterNotInRepertoire };

    /// <summary>Whether the database is down, busy, full or read-only, so that the same work may succeed later.</summary>
    public static bool IsTransient(Exception error) => OutageOf(error) is not null;

    /// <summary>A sentence on why the database cannot do its work for now; null for any other error.</summary>
    public static string? OutageOf(Exception error) =>
        error switch
        {
            PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction }
            or SqliteException { SqliteErrorCode: SqliteCodes.SQLITE_READONLY } => "The database is read-only.",
            PostgresException { SqlState: PostgresErrorCodes.DiskFull }
            or SqliteException { SqliteErrorCode: SqliteCodes.SQLITE_FULL } => "The database's disk is full.",
            SqliteException { SqliteErrorCode: SqliteCodes.SQLITE_IOERR } => "The database's disk is full or failing.",
            SqliteException { SqliteErrorCode: SqliteCodes.SQLITE_BUSY or SqliteCodes.SQLITE_LOCKED } =>
                "The database is busy.",
            PostgresException { SqlState: StalledTransactionCode } =>
                "The database ended a transaction that had stalled.",
            DbException { IsTransient: true } => "The database cannot be reached.",
            _ => null,
        };

    public DbConnection Open()
    {
        if (postgres is not null)
        {
            return postgres.OpenConnection();
        }

        var connection = new SqliteConnection(ConnectionString);
        connection.Open();

        // Otherwise an erased row could still be read from the file's free pages.
        connection.Execute("PRAGMA secure_delete = ON");
        return connection;
    }

    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> query, CancellationToken cancel = default)
    {
        await using var connection = await OpenAsync(cancel);
        return await query(connection);
    }

    /// <summary>Runs work in one transaction, which the connection's commands join by themselves.</summary>
    /// <param name="work">Must not start another write.</param>
    /// <param name="exclusive">Writes that give the same name run one at a time, across all processes.</param>
    /// <param name="cancel">Stops the wait for a turn. A commit under way is not cancelled.</param>
    public async Task<T> WriteAsync<T>(
        Func<DbConnection, Task<T>> work,
        string? exclusive = null,
        CancellationToken cancel = default
    )
    {
        var turn = TurnFor(exclusive);
        if (turn is not null)
        {
            await turn.WaitAsync(cancel);
        }

        try
        {
            await using var connection = await OpenAsync(cancel);
            await using var transaction = await connection.BeginTransactionAsync(cancel);
            if (IsPostgres)
            {
                await GuardAsync(connection, exclusive);
            }

            var result = await work(connection);
            await transaction.CommitAsync(CancellationToken.None);
            return result;
        }
        finally
        {
            turn?.Release();
        }
    }

    /// <summary>Runs one statement and returns the rows that it changed.</summary>
    public Task<int> ExecuteAsync(string sql, object? parameters = null, CancellationToken cancel = default) =>
        WriteAsync(connection => connection.ExecuteAsync(sql, parameters), cancel: cancel);

    public async Task<List<T>> QueryAsync<T>(string sql, object? parameters = null, CancellationToken cancel = default)
    {
        await using var connection = await OpenAsync(cancel);
        var rows = await connection.QueryAsync<T>(sql, parameters);
        return rows.AsList();
    }

    public void Dispose()
    {
        if (postgres is null)
        {
            using var connection = new SqliteConnection(ConnectionString);
            SqliteConnection.ClearPool(connection);
        }

        postgres?.Dispose();
        sqliteWriter.Dispose();
    }

    private SemaphoreSlim? TurnFor(string? exclusive)
    {
        if (!IsPostgres)
        {
            return sqliteWriter;
        }

        return exclusive is null ? null : turnsByLock.GetOrAdd(exclusive, _ => new SemaphoreSlim(1));
    }

    // A null name takes no lock.
    private Task<int> GuardAsync(DbConnection connection, string? exclusive) =>
        connection.ExecuteAsync(
            $"SELECT {StallLimits}, pg_advisory_xact_lock(hashtextextended(@exclusive, 0))",
            new { exclusive }
        );

    private async Task<DbConnection> OpenAsync(CancellationToken cancel) =>
        postgres is null ? Open() : await postgres.OpenConnectionAsync(cancel);
}
