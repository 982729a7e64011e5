using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform;
using Ng911.Sip;

namespace Ng911.Subscribers;

/// <summary>
/// The locations of callers who send none, like the telephone network's ALI database. It reloads when its file changes.
/// </summary>
internal sealed partial class SubscriberDatabase : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    private readonly string? _path;
    private readonly NumberingPlan _numbering;
    private readonly ILogger _logger;
    private readonly ITimer? _poll;
    private volatile Dictionary<string, Place> _places = [];
    private (DateTime, long) _loaded;
    private (DateTime, long) _seen;

    /// <exception cref="InputException">The file cannot be used.</exception>
    public SubscriberDatabase(Source source, RoutingOptions routing, TimeProvider time, ILogger<SubscriberDatabase> logger)
    {
        (_path, _numbering, _logger) = (source.Path, routing.Numbering, logger);
        if (_path is not null)
        {
            Load();
            _poll = time.CreateTimer(_ => Poll(), null, PollInterval, Timeout.InfiniteTimeSpan);
        }
    }

    public Place? this[string key] => _places.GetValueOrDefault(key);

    /// <summary>The first of the caller's addresses that is listed, whole or by its user part alone.</summary>
    public (string Key, Place Place)? Find(CallerIdentity caller) => caller.Addresses
        .SelectMany(address => new[] { address.Key, (address.Uri as SipUri)?.User ?? address.Key })
        .Select(key => this[key] is { } place ? (key, place) : default((string, Place)?))
        .FirstOrDefault(found => found is not null);

    public void Dispose() => _poll?.Dispose();

    // The time and size come from the opened file, since a symbolic link, as Kubernetes mounts, does not change when its target
    // does.
    private (DateTime, long) Stamp()
    {
        try
        {
            using var file = File.OpenHandle(_path!, share: FileShare.ReadWrite | FileShare.Delete);
            return (File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    private void Load()
    {
        _loaded = _seen = Stamp();
        _places = SubscriberFile.Read(_path!, _numbering, warning => LogWarning(_logger, warning));
        LogLoaded(_logger, _places.Count, _path!);
    }

    // A changed file is loaded only after it has stayed the same for one poll, so that a half-written copy is not read.
    private void Poll()
    {
        var before = _seen;
        _seen = Stamp();
        try
        {
            if (_seen == before && _seen != _loaded)
            {
                Load();
            }
        }
        catch (InputException fault)
        {
            LogKept(_logger, fault.Message);
        }

        _poll?.Change(PollInterval, Timeout.InfiniteTimeSpan);
    }

    [LoggerMessage(LogLevel.Information, "Read {Count} subscribers from {Path}")]
    private static partial void LogLoaded(ILogger logger, int count, string path);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);

    [LoggerMessage(LogLevel.Error, "The subscribers read earlier stay in use. {Fault}")]
    private static partial void LogKept(ILogger logger, string fault);

    /// <summary>The file, if one is configured.</summary>
    public sealed record Source(string? Path);
}
