using System.Data.Common;
using Npgsql;

namespace Ng911.Lost.Layers;

/// <summary>Moves rows by the million, the fastest way that each database has. Shapes travel as well-known binary.</summary>
internal static class Rows
{
    /// <param name="columns">The last is the shape.</param>
    public static string Selection(string[] columns, bool isPostgis) =>
        string.Join(", ", [.. columns[..^1], isPostgis ? $"ST_AsBinary({columns[^1]})" : columns[^1]]);

    public static string? Text(this DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);

    public static long? Number(this DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetInt64(column);

    /// <returns>How many there were.</returns>
    public static long Insert(DbTransaction transaction, string table, string[] columns, IEnumerable<object?[]> rows) =>
        transaction.Connection is NpgsqlConnection postgres
            ? Copy(postgres, $"COPY {table} ({string.Join(", ", columns)}) FROM STDIN (FORMAT BINARY)", rows)
            : InsertEach(transaction, table, columns, rows);

    private static long Copy(NpgsqlConnection connection, string sql, IEnumerable<object?[]> rows)
    {
        using var copy = connection.BeginBinaryImport(sql);
        copy.Timeout = TimeSpan.Zero;
        foreach (var row in rows)
        {
            copy.WriteRow(row);
        }

        return (long)copy.Complete();
    }

    private static long InsertEach(DbTransaction transaction, string table, string[] columns, IEnumerable<object?[]> rows)
    {
        using var insert = transaction.Connection!.CreateCommand();
        insert.Transaction = transaction;
        insert.CommandText = $"INSERT INTO {table} ({string.Join(", ", columns)}) VALUES (@{string.Join(", @", columns)})";
        foreach (var column in columns)
        {
            var parameter = insert.CreateParameter();
            parameter.ParameterName = $"@{column}";
            insert.Parameters.Add(parameter);
        }

        var count = 0L;
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length; column++)
            {
                insert.Parameters[column].Value = row[column] ?? DBNull.Value;
            }

            count += insert.ExecuteNonQuery();
        }

        return count;
    }
}
