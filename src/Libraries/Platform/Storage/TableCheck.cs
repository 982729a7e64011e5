using System.Data.Common;
using System.Text.RegularExpressions;
using Dapper;
using Microsoft.Data.Sqlite;
using Ng911.Platform.Hosting;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>Looks for damage in one service's tables, and changes nothing.</summary>
public static partial class TableCheck
{
    /// <returns>
    /// Warnings. There are none for tables that have yet to be made, or whose server cannot be reached from here.
    /// </returns>
    /// <exception cref="InputException">The tables are damaged or cannot be used.</exception>
    public static async Task<IReadOnlyList<Finding>> OfAsync(Service service)
    {
        using var store = new Store(service);
        if ((store.IsShared ? await PostgresFaultAsync(service, store) : await SqliteFaultAsync(store)) is { } fault)
        {
            throw new InputException($"{service.Context.Name}: {fault}");
        }

        return new FileInfo(store.RefusedFile) is { Exists: true, Length: > 0 }
            ? [new Finding($"{store.RefusedFile} holds writes that the database refused.", IsWarning: true)]
            : [];
    }

    /// <summary>Null if the service's SQLite file is intact, or does not exist.</summary>
    internal static async Task<string?> SqliteFaultAsync(Store store)
    {
        if (!store.Exists)
        {
            return null;
        }

        const string Remedy = "Stop the service and use `ng911 restore`.";
        try
        {
            var file = new SqliteConnectionStringBuilder
            {
                DataSource = store.SqliteFile,
                Mode = SqliteOpenMode.ReadWrite,
                Pooling = false,
            };
            await using var connection = new SqliteConnection(file.ConnectionString);
            await connection.OpenAsync();
            if (await connection.ExecuteScalarAsync<string>("PRAGMA quick_check(1)") is not "ok" and var damage)
            {
                return $"{store.SqliteFile} is damaged ({damage?.Split('\n')[^1]}). {Remedy}";
            }

            var tables = await connection.QueryAsync<string>("SELECT name FROM sqlite_schema WHERE type = 'table'");
            return await MissingAsync(connection, store, [.. tables]) is [_, ..] missing
                ? $"{store.SqliteFile} has lost the tables {string.Join(", ", missing)}. {Remedy}"
                : null;
        }
        catch (SqliteException error)
        {
            // 11 is SQLITE_CORRUPT and 26 is SQLITE_NOTADB.
            return error.SqliteErrorCode is 11 or 26
                ? $"{store.SqliteFile} is damaged ({error.Message.TrimEnd('.')}). {Remedy}"
                : $"{store.SqliteFile} cannot be read: {error.Message}";
        }
    }

    private static async Task<string?> PostgresFaultAsync(Service service, Store store)
    {
        var settings = new NpgsqlConnectionStringBuilder(service.Context.Shared.Database)
        {
            Pooling = false,
            Timeout = 3,
            SearchPath = store.Schema,
        };
        await using var connection = new NpgsqlConnection(settings.ConnectionString);
        try
        {
            await connection.OpenAsync();
        }
        catch (Exception error) when (Store.IsOutage(error) || error is System.Net.Sockets.SocketException)
        {
            // StorageCheck warns of this once for all services.
            return null;
        }

        try
        {
            var tables = await connection.QueryAsync<(string Name, bool IsUsable)>(
                """
                SELECT relname::text,
                       has_schema_privilege(relnamespace, 'USAGE')
                       AND has_table_privilege(pg_class.oid, 'SELECT') AND has_table_privilege(pg_class.oid, 'INSERT')
                       AND has_table_privilege(pg_class.oid, 'UPDATE') AND has_table_privilege(pg_class.oid, 'DELETE')
                FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
                WHERE nspname = @Schema AND relkind IN ('r', 'p')
                ORDER BY 1
                """,
                new { store.Schema });
            if (tables.Where(table => !table.IsUsable).Select(table => table.Name).ToList() is [_, ..] forbidden)
            {
                return $"{settings.Username} may not read and write these tables of {store.Schema}: "
                    + $"{string.Join(", ", forbidden)}.";
            }

            return await MissingAsync(connection, store, [.. tables.Select(table => table.Name)]) is [_, ..] missing
                ? $"the schema {store.Schema} has lost the tables {string.Join(", ", missing)}."
                : null;
        }
        catch (DbException error)
        {
            return $"the schema {store.Schema} cannot be read: {error.Message}";
        }
    }

    // Compares the tables with those that the applied migrations created. No migration drops a table.
    private static async Task<List<string>> MissingAsync(DbConnection connection, Store store, List<string> tables)
    {
        if (!tables.Contains("schemaversions", StringComparer.OrdinalIgnoreCase))
        {
            return [];
        }

        List<string> made = [];
        foreach (var script in await connection.QueryAsync<string>("SELECT scriptname FROM schemaversions"))
        {
            made.AddRange(CreatedTable().Matches(store.TextOfMigration(script)).Select(match => match.Groups[1].Value));
        }

        return [.. made.Except(tables, StringComparer.OrdinalIgnoreCase).Order(StringComparer.Ordinal)];
    }

    [GeneratedRegex(@"^CREATE (?:VIRTUAL )?TABLE (\w+)", RegexOptions.Multiline)]
    private static partial Regex CreatedTable();
}
