using System.Data.Common;
using Npgsql;

namespace Ratebook.Credibility.Store;

internal static class BulkInsert
{
    /// <summary>Several rows to a statement save round trips, which SQLite does not have.</summary>
    private const int PostgresRowsPerStatement = 100;

    /// <summary>Inserts rows. A statement that is run more than once is prepared.</summary>
    public static async Task InsertAsync(
        this DbConnection connection,
        string tableAndColumns,
        IEnumerable<object[]> rows,
        string onConflict = ""
    )
    {
        var perStatement = connection is NpgsqlConnection ? PostgresRowsPerStatement : 1;
        await using var command = connection.CreateCommand();
        foreach (var chunk in rows.Chunk(perStatement))
        {
            var width = chunk[0].Length;

            // Only the first chunk and a shorter last one need a statement of their own.
            if (command.Parameters.Count == chunk.Length * width)
            {
                SetValues(command, chunk, width);
                await command.PrepareAsync();
            }
            else
            {
                SetStatement(command, tableAndColumns, chunk, onConflict);
            }

            await command.ExecuteNonQueryAsync();
        }
    }

    private static void SetValues(DbCommand command, object[][] rows, int width)
    {
        for (var i = 0; i < command.Parameters.Count; i++)
        {
            command.Parameters[i].Value = rows[i / width][i % width];
        }
    }

    private static void SetStatement(DbCommand command, string tableAndColumns, object[][] rows, string onConflict)
    {
        command.Parameters.Clear();
        var tuples = new List<string>();
        foreach (var row in rows)
        {
            var names = new List<string>();
            foreach (var value in row)
            {
                var parameter = command.CreateParameter();
                parameter.ParameterName = $"@p{command.Parameters.Count}";
                parameter.Value = value;
                command.Parameters.Add(parameter);
                names.Add(parameter.ParameterName);
            }

            tuples.Add($"({string.Join(", ", names)})");
        }

        command.CommandText = $"INSERT INTO {tableAndColumns} VALUES {string.Join(", ", tuples)} {onConflict}";
    }
}
