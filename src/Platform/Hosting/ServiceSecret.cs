using System.Security.Cryptography;
using Microsoft.Extensions.Logging;

namespace Ng911.Platform.Hosting;

/// <summary>A service's signing key, kept in the data directory so that what it signed still counts after a restart.</summary>
public static partial class ServiceSecret
{
    private const int Length = 32;

    /// <summary>A disk that cannot be written costs only that: the key then lasts as long as the process.</summary>
    public static byte[] Load(ServiceContext context, ILogger logger)
    {
        var path = Path.Combine(context.Shared.DataDirectory, context.Name + ".key");
        var secret = RandomNumberGenerator.GetBytes(Length);
        try
        {
            if (File.Exists(path) && File.ReadAllBytes(path) is { Length: Length } stored)
            {
                return stored;
            }

            using var file = Files.PrivateFile.Create(path);
            file.Write(secret);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogNotKept(logger, path, error.Message);
        }

        return secret;
    }

    [LoggerMessage(LogLevel.Warning, "{Path} cannot be kept, so calls in progress will not outlast a restart: {Cause}")]
    private static partial void LogNotKept(ILogger logger, string path, string cause);
}
