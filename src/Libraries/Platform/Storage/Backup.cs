using System.ComponentModel;
using System.Diagnostics;
using Dapper;
using Microsoft.Data.Sqlite;
using Ng911.Platform.Hosting;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>Copies a service's tables, and its small files in the data directory, to a folder and back.</summary>
/// <remarks>Each method throws <see cref="InputException"/> if it cannot be done.</remarks>
public sealed class Backup(Service service, string folder) : IDisposable
{
    private readonly Store _store = new(service);

    private string Data => service.Context.Shared.DataDirectory;

    private string Tables => Path.Combine(folder, service.Context.StoreName + (_store.IsShared ? ".pgdump" : ".db"));

    /// <summary>A consistent copy, also of a service that is running.</summary>
    /// <returns>The file that holds the tables.</returns>
    public Task<string> SaveAsync() => Guarded(async () =>
    {
        var draft = Tables + ".part";
        await Files.PrivateFile.Create(draft).DisposeAsync();
        await using var connection = await _store.OpenAsync();
        await (_store.IsShared
            ? RunAsync("pg_dump", "--format=custom", $"--schema={_store.Schema}", $"--file={draft}")
            : connection.ExecuteAsync("VACUUM INTO @draft", new { draft }));
        File.Move(draft, Tables, overwrite: true);
        CopySmallFiles(Data, folder);
    });

    /// <summary>Replaces the tables with the saved ones, all or nothing. The service must be stopped.</summary>
    /// <returns>The file that they came from.</returns>
    public Task<string> RestoreAsync() => Guarded(async () =>
    {
        if (!File.Exists(Tables))
        {
            throw new InputException(Directory.Exists(folder)
                ? $"{Tables} does not exist; a backup restores only to the kind of database that it came from."
                : $"The folder {folder} does not exist.");
        }

        await (_store.IsShared ? RestorePostgresAsync() : RestoreSqliteAsync());
        CopySmallFiles(folder, Data);
    });

    public void Dispose() => _store.Dispose();

    private async Task RestoreSqliteAsync()
    {
        var source = new SqliteConnectionStringBuilder { DataSource = Tables, Mode = SqliteOpenMode.ReadOnly, Pooling = false };
        await using var saved = new SqliteConnection(source.ConnectionString);
        await saved.OpenAsync();
        if (await saved.ExecuteScalarAsync<string>("PRAGMA quick_check") != "ok"
            || await saved.ExecuteScalarAsync<long>("SELECT count(*) FROM sqlite_schema WHERE name = 'accounts'") == 0)
        {
            throw new InputException($"{Tables} is damaged, or is not one of our backups.");
        }

        if (await TableCheck.SqliteFaultAsync(_store) is not null)
        {
            MoveDamagedFileAside();
        }

        await using var connection = (SqliteConnection)await _store.OpenAsync();
        saved.BackupDatabase(connection);
    }

    // SQLite cannot write over a file that it cannot read, and an expert may yet recover recent calls from it.
    private void MoveDamagedFileAside()
    {
        var aside = FormattableString.Invariant($"{_store.SqliteFile}.damaged-{DateTime.UtcNow:yyyyMMdd-HHmmss}");
        string[] suffixes = ["", "-wal", "-shm"];
        foreach (var suffix in suffixes.Where(suffix => File.Exists(_store.SqliteFile + suffix)))
        {
            File.Move(_store.SqliteFile + suffix, aside + suffix);
        }
    }

    // pg_restore alone would leave behind the tables that a later release has added, and they would block its migrations.
    private async Task RestorePostgresAsync()
    {
        var script = Path.GetTempFileName();
        try
        {
            // Opening makes the extensions that the tables need.
            await (await _store.OpenAsync()).DisposeAsync();
            await RunAsync("pg_restore", "--no-owner", "--no-privileges", $"--file={script}", Tables);
            await RunAsync(
                "psql", "--quiet", "--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1",
                $"--command=DROP SCHEMA {_store.Schema} CASCADE", $"--file={script}");
        }
        finally
        {
            File.Delete(script);
        }
    }

    private void CopySmallFiles(string from, string to)
    {
        Directory.CreateDirectory(to);
        var files = service.KeptFiles.Append($"{service.Context.Name}.key");
        foreach (var file in files.Where(file => File.Exists(Path.Combine(from, file))))
        {
            File.Copy(Path.Combine(from, file), Path.Combine(to, file), overwrite: true);
        }
    }

    // The password goes in the environment, where other users cannot see it.
    private async Task RunAsync(string program, params string[] arguments)
    {
        var database = new NpgsqlConnectionStringBuilder(service.Context.Shared.Database);
        var hosts = database.Host!.Split(',').Select(host => host.LastIndexOf(':') is > 0 and var colon && !host.EndsWith(']')
            ? (Name: host[..colon], Port: host[(colon + 1)..])
            : (Name: host, Port: $"{database.Port}"));
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardError = true, RedirectStandardOutput = true };
        (string, string?)[] settings =
        [
            ("PGHOST", string.Join(',', hosts.Select(host => host.Name.Trim('[', ']')))),
            ("PGPORT", string.Join(',', hosts.Select(host => host.Port))),
            ("PGDATABASE", database.Database), ("PGUSER", database.Username), ("PGPASSWORD", database.Password),
            ("PGSSLMODE", $"{database.SslMode}".ToLowerInvariant().Replace("verify", "verify-")),
            ("PGSSLROOTCERT", database.RootCertificate), ("PGTARGETSESSIONATTRS", "read-write"),
        ];
        foreach (var (name, value) in settings.Where(setting => setting.Item2 is not null))
        {
            start.Environment[name] = value;
        }

        using var process = Process.Start(start)!;
        var output = await Task.WhenAll(process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEndAsync());
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
        {
            throw new InputException($"{program} failed: {output[0].Trim()}");
        }
    }

    private async Task<string> Guarded(Func<Task> work)
    {
        try
        {
            await work();
            return Tables;
        }
        catch (Exception error) when (Store.IsOutage(error) || error is Win32Exception)
        {
            var hint = error is Win32Exception ? " Install PostgreSQL's client programs." : "";
            throw new InputException($"{service.Context.Name}: {error.Message}{hint}", error);
        }
    }
}
