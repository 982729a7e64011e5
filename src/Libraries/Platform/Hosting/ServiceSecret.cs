using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Hosting;

/// <summary>A service's signing key, kept in the data directory so that its signatures stay valid after a restart.</summary>
public static partial class ServiceSecret
{
    private const int Length = 32;
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(5);

    /// <summary>Loads or creates the key. If it cannot be saved, it lasts only as long as the process.</summary>
    public static byte[] Load(ServiceContext context, ILogger logger) => Load(context, logger, own => own);

    /// <summary>The same, but instances on one database all take the key of the first.</summary>
    public static byte[] Load(ServiceContext context, SharedValues shared, ILogger logger) => Load(context, logger, own =>
        context.Shared.Database is not null
        && shared.ClaimAsync("key", Convert.ToHexString(own), SharedValues.Indefinitely, DatabaseTimeout)
        .GetAwaiter()
        .GetResult() is { } agreed
            ? Convert.FromHexString(agreed)
            : own);

    private static byte[] Load(ServiceContext context, ILogger logger, Func<byte[], byte[]> agree)
    {
        var path = Path.Combine(context.Shared.DataDirectory, context.Name + ".key");
        byte[]? secret = null;
        try
        {
            var stored = File.Exists(path) && File.ReadAllBytes(path) is { Length: Length } whole ? whole : null;
            secret = agree(stored ?? RandomNumberGenerator.GetBytes(Length));
            if (!secret.SequenceEqual(stored ?? []))
            {
                using var file = Files.PrivateFile.Create(path);
                file.Write(secret);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogNotKept(logger, path, error.Message);
        }

        return secret ?? agree(RandomNumberGenerator.GetBytes(Length));
    }

    [LoggerMessage(LogLevel.Warning, "{Path} cannot be kept, so calls in progress will not outlast a restart: {Cause}")]
    private static partial void LogNotKept(ILogger logger, string path, string cause);
}
