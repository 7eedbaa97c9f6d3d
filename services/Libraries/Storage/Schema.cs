using System.Data.Common;
using System.Reflection;
using Dapper;
using FluentMigrator;
using FluentMigrator.Runner;
using FluentMigrator.Runner.VersionTableInfo;
using Microsoft.Extensions.DependencyInjection;
using Ratebook.Core;

namespace Ratebook.Storage;

/// <summary>The tables of one owner, made by the public migrations in its assembly, which count from 1.</summary>
public sealed class Schema(string owner, Assembly assembly)
{
    internal const string VersionTablePrefix = "schema_";

    /// <summary>Allows for another process's migration, which this one waits for.</summary>
    private static readonly TimeSpan PostgresTimeout = TimeSpan.FromMinutes(10);

    // A lock file cannot be waited for, so it is tried again for about two minutes.
    private const int MaxLockFileRetries = 1200;
    private static readonly TimeSpan LockFileRetryDelay = TimeSpan.FromMilliseconds(100);

    public string Owner { get; } = owner;

    /// <summary>The version that this release writes; 0 for an owner without tables.</summary>
    public long Latest { get; } =
        assembly.GetExportedTypes().Max(type => type.GetCustomAttribute<MigrationAttribute>()?.Version) ?? 0;

    private string VersionTable => VersionTablePrefix + Owner;

    /// <summary>Migrates several schemas, and none of them if any is from a newer release.</summary>
    public static void MigrateAll(Database database, IReadOnlyList<Schema> schemas)
    {
        using var connection = database.Open();
        var outdated = schemas.Where(schema => !schema.IsCurrent(database, connection, schema.Latest)).ToList();
        foreach (var schema in outdated)
        {
            schema.Migrate(database);
        }
    }

    /// <summary>
    /// Brings the tables up to a version, by default the latest. Safe when several processes do so at once.
    /// </summary>
    public void Migrate(Database database, long? version = null)
    {
        var target = version ?? Latest;
        using var connection = database.Open();
        if (Latest == 0 || IsCurrent(database, connection, target))
        {
            return;
        }

        // The lock ends with this method or with the process. Its last holder may have done the work already.
        using var lockFile = database.Folder is { } folder ? LockFile(Path.Combine(folder, "migration.lock")) : null;
        Run(database, target);
        RefuseNewer(StoredVersion(database, connection));
    }

    /// <summary>The version that the database has; 0 before the first migration.</summary>
    internal long StoredVersion(Database database, DbConnection connection)
    {
        if (!DatabaseTables.Names(database, connection).Contains(VersionTable))
        {
            return 0;
        }

        return connection.ExecuteScalar<long?>($"SELECT MAX(version) FROM {VersionTable}") ?? 0;
    }

    internal void RefuseNewer(long stored)
    {
        if (stored > Latest)
        {
            throw new InputException(
                $"The {Owner} data has format version {stored}, and this release knows up to {Latest}. "
                    + "It was written by a newer release: upgrade Ratebook. Nothing was changed.",
                refusal: Refusal.Precondition
            );
        }
    }

    private bool IsCurrent(Database database, DbConnection connection, long target)
    {
        var stored = StoredVersion(database, connection);
        RefuseNewer(stored);
        return stored >= target;
    }

    private void Run(Database database, long target)
    {
        using var services = new ServiceCollection()
            .AddFluentMigratorCore()
            .AddScoped<IMigrationScopeManager, MigrationScopeHandler>()
            .ConfigureRunner(runner => ConfigureRunner(runner, database))
            .BuildServiceProvider(validateScopes: false);
        using var scope = services.CreateScope();
        var migrator = scope.ServiceProvider;
        using var transaction = migrator.GetRequiredService<IMigrationScopeManager>().BeginScope();
        if (database.IsPostgres)
        {
            // The lock is in the migration's own transaction, so PostgreSQL ends both together if this process freezes.
            var takeLock = $"SELECT {database.StallLimits}, pg_advisory_xact_lock(hashtextextended('migration', 0))";
            migrator.GetRequiredService<IMigrationProcessor>().Execute(takeLock);
        }

        // MigrateUp is of no use here: it tests the connection by rolling back whatever transaction is open.
        var runner = (MigrationRunner)migrator.GetRequiredService<IMigrationRunner>();
        var applied = runner.VersionLoader.VersionInfo;
        foreach (var (version, migration) in runner.MigrationLoader.LoadMigrations())
        {
            if (version <= target && !applied.HasAppliedMigration(version))
            {
                runner.ApplyMigrationUp(migration, useTransaction: false);
            }
        }

        transaction.Complete();
    }

    private void ConfigureRunner(IMigrationRunnerBuilder runner, Database database)
    {
        if (database.IsPostgres)
        {
            runner.AddPostgres().WithGlobalCommandTimeout(PostgresTimeout);
        }
        else
        {
            runner.AddSQLite();
        }

        runner.WithGlobalConnectionString(database.ConnectionString);
        runner.WithVersionTable(new VersionTableNames(VersionTable));
        runner.ScanIn(assembly).For.Migrations();
    }

    private static FileStream LockFile(string path)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (attempt < MaxLockFileRetries)
            {
                Thread.Sleep(LockFileRetryDelay);
            }
        }
    }

    private sealed class VersionTableNames(string table) : IVersionTableMetaData
    {
        public bool OwnsSchema => false;

        public string SchemaName => "";

        public string TableName => table;

        public string ColumnName => "version";

        public string DescriptionColumnName => "description";

        public string UniqueIndexName => table + "_version";

        public string AppliedOnColumnName => "applied_on";

        public bool CreateWithPrimaryKey => false;
    }
}
