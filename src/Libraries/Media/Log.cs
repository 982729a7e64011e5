using Microsoft.Extensions.Logging;

namespace Ng911.Media;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Error, "A conference or one of its event handlers failed; media continues")]
    public static partial void CaughtError(ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Warning, "The media clock fell {Milliseconds} ms behind, so every call had a gap")]
    public static partial void Stalled(ILogger logger, long milliseconds);

    [LoggerMessage(LogLevel.Error, "No RTP port could be opened: {Cause}")]
    public static partial void NoPort(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Warning, "Media cannot be sent from port {Port}: {Cause}")]
    public static partial void CannotSend(ILogger logger, int port, string cause);

    [LoggerMessage(LogLevel.Error, "The recording {Path} cannot be written and may be incomplete; the call continues: {Cause}")]
    public static partial void RecordingFault(ILogger logger, string path, string cause);
}
