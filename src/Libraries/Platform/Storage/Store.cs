using System.Data.Common;
using System.Reflection;
using Dapper;
using DbUp;
using DbUp.Builder;
using Microsoft.Data.Sqlite;
using Ng911.Platform.Hosting;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>
/// One service's tables: a SQLite file under the data directory, or a schema in PostgreSQL. Nothing is opened until it is needed,
/// so a service can start while its database is unavailable.
/// </summary>
/// <remarks>
/// The tables come from the <c>Migrations/*.sql</c> resources of this assembly and the service's, in the SQL that both databases
/// share; one named <c>*.postgres.sql</c> or <c>*.sqlite.sql</c> runs on that database only. Times are stored as Unix
/// milliseconds.
/// </remarks>
public sealed class Store : IDisposable
{
    private readonly Assembly[] _owners;
    private readonly string _file;
    private readonly string _connectionString;
    private readonly NpgsqlDataSource? _postgres;
    private readonly Lock _gate = new();
    private Task? _migration;

    static Store() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    public Store(Service service)
    {
        var (name, _, shared) = service.Context;
        _owners = [typeof(Store).Assembly, service.GetType().Assembly];
        Schema = "ng911_" + service.Context.StoreName.ToLowerInvariant().Replace('-', '_');
        _file = Path.Combine(shared.DataDirectory, name + ".db");
        if (shared.Database is null)
        {
            _connectionString = new SqliteConnectionStringBuilder { DataSource = _file }.ConnectionString;
        }
        else
        {
            var connection = new NpgsqlConnectionStringBuilder(shared.Database) { SearchPath = $"{Schema},public" };
            connection.TargetSessionAttributes ??= connection.Host!.Contains(',') ? "primary" : null;
            _connectionString = connection.ConnectionString;
            _postgres = NpgsqlDataSource.Create(_connectionString);
        }
    }

    /// <summary>Whether the tables are in PostgreSQL, where every instance of the service sees them.</summary>
    public bool IsShared => _postgres is not null;

    /// <summary>False if the SQLite file does not exist yet. Opening the store would create it.</summary>
    public bool Exists => IsShared || File.Exists(_file);

    internal string Schema { get; }

    internal string SpoolFile => Path.ChangeExtension(_file, "spool");

    internal string RefusedFile => Path.ChangeExtension(_file, "refused");

    internal string SqliteFile => _file;

    internal string StandbyFile => Path.ChangeExtension(_file, "standby");

    /// <summary>Whether an exception means that the database cannot be used just now.</summary>
    public static bool IsOutage(Exception error) =>
        error is DbException or IOException or UnauthorizedAccessException or TimeoutException;

    public async Task<DbConnection> OpenAsync(CancellationToken cancellation = default)
    {
        // SQLite works on the calling thread, which may be handling a call.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await Migration().WaitAsync(cancellation);
        if (_postgres is not null)
        {
            return await _postgres.OpenConnectionAsync(cancellation);
        }

        var connection = new SqliteConnection(_connectionString);
        await connection.OpenAsync(cancellation);

        // SQLite's lower() folds only ASCII, so we register our own.
        connection.CreateFunction("lower", (string? text) => text?.ToLowerInvariant(), isDeterministic: true);
        return connection;
    }

    public async Task<IReadOnlyList<T>> QueryAsync<T>(string sql, object? values = null)
    {
        await using var connection = await OpenAsync();
        return (await connection.QueryAsync<T>(sql, values)).AsList();
    }

    /// <returns>The number of rows changed.</returns>
    public async Task<int> ExecuteAsync(string sql, object? values = null)
    {
        await using var connection = await OpenAsync();
        return await connection.ExecuteAsync(sql, values);
    }

    public void Dispose()
    {
        _postgres?.Dispose();
        if (_postgres is null)
        {
            using var connection = new SqliteConnection(_connectionString);
            SqliteConnection.ClearPool(connection);
        }
    }

    /// <summary>A connection to PostgreSQL outside the pool, whose locks end with it.</summary>
    /// <param name="options">Server settings, as on its command line.</param>
    internal async Task<DbConnection> OpenSessionAsync(string options, TimeSpan limit)
    {
        var seconds = (int)limit.TotalSeconds;
        var settings = new NpgsqlConnectionStringBuilder(_connectionString)
        {
            Pooling = false,
            Options = options,
            Timeout = seconds,
            CommandTimeout = seconds,
            CancellationTimeout = -1,
        };
        var connection = new NpgsqlConnection(settings.ConnectionString);
        await connection.OpenAsync();
        return connection;
    }

    /// <summary>Empty for a migration that this release does not have.</summary>
    internal string TextOfMigration(string name)
    {
        var resource = _owners.Select(owner => owner.GetManifestResourceStream(name)).FirstOrDefault(found => found is not null);
        using var reader = new StreamReader(resource ?? Stream.Null);
        return reader.ReadToEnd();
    }

    private Task Migration()
    {
        lock (_gate)
        {
            return _migration = _migration is { IsFaulted: false }
                ? _migration
                : Task.Run(_postgres is null ? MigrateSqlite : MigratePostgres);
        }
    }

    // A service and `ng911 user add` may both find the tables missing, so each migration runs under a lock between processes.
    private async Task MigrateSqlite()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_file)!);
        await using var exclusive = await LockAsync(_file + ".lock");
        if (!File.Exists(_file))
        {
            await Files.PrivateFile.Create(_file).DisposeAsync();
        }

        await using var connection = new SqliteConnection(_connectionString);
        await connection.ExecuteAsync("PRAGMA journal_mode = WAL");
        Upgrade(DeployChanges.To.SqliteDatabase(_connectionString));
    }

    private async Task MigratePostgres()
    {
        await using var connection = await _postgres!.OpenConnectionAsync();
        await connection.ExecuteAsync("SELECT pg_advisory_lock(hashtext(@schema))", new { schema = Schema });
        try
        {
            Upgrade(DeployChanges.To.PostgresqlDatabase(_connectionString, Schema));
        }
        finally
        {
            await connection.ExecuteAsync("SELECT pg_advisory_unlock(hashtext(@schema))", new { schema = Schema });
        }
    }

    private void Upgrade(UpgradeEngineBuilder database)
    {
        var otherDialect = IsShared ? ".sqlite.sql" : ".postgres.sql";
        foreach (var owner in _owners)
        {
            database.WithScriptsEmbeddedInAssembly(owner, name =>
                name.Contains(".Migrations.", StringComparison.Ordinal)
                    && !name.EndsWith(otherDialect, StringComparison.Ordinal));
        }

        var result = database.WithTransactionPerScript().LogToNowhere().Build().PerformUpgrade();
        if (!result.Successful)
        {
            throw new IOException($"The tables could not be brought up to date: {result.Error.Message}", result.Error);
        }
    }

    private static async Task<FileStream> LockAsync(string path)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (attempt < 200 && File.Exists(path))
            {
                await Task.Delay(50);
            }
        }
    }
}
