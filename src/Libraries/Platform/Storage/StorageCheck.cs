using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>
/// Tries the data directory and the database, and leaves both as they were. A fault is only a warning, since services run
/// without them, and the file may be meant for another machine.
/// </summary>
public static class StorageCheck
{
    public static async Task<IReadOnlyList<Finding>> OfAsync(SharedSettings shared) =>
    [
        .. new[] { FolderFault(shared.DataDirectory), await DatabaseFaultAsync(shared.Database) }
            .OfType<string>()
            .Select(fault => new Finding(fault, IsWarning: true)),
    ];

    private static string? FolderFault(string folder)
    {
        var nearest = DiskSpace.NearestTo(folder);

        try
        {
            File.Create(Path.Combine(nearest, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return DiskSpace.Of(nearest) is { IsLow: true } space
                ? $"DataDirectory is on a disk that has only {space.FreeMegabytes} MB free."
                : null;
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            return $"DataDirectory cannot be used, since {Environment.UserName} cannot make files in {nearest}.";
        }
    }

    private static async Task<string?> DatabaseFaultAsync(string? database)
    {
        if (database is null)
        {
            return null;
        }

        try
        {
            var settings = new NpgsqlConnectionStringBuilder(database) { Pooling = false, Timeout = 3 };
            await using var connection = new NpgsqlConnection(settings.ConnectionString);
            await connection.OpenAsync();
            return null;
        }
        catch (Exception error) when (Store.IsOutage(error) || error is System.Net.Sockets.SocketException)
        {
            return $"Database cannot be used from here: {error.Message}";
        }
    }
}
