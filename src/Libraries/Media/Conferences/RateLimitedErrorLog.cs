using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>Logs what media threads catch. An error can recur in every frame, so it logs at most one a second.</summary>
internal sealed class RateLimitedErrorLog(ILogger logger)
{
    private long _nextFrame;

    public void Write(Exception error, long frame)
    {
        var next = Volatile.Read(ref _nextFrame);
        if (frame >= next && Interlocked.CompareExchange(ref _nextFrame, frame + MediaClock.FramesPerSecond, next) == next)
        {
            Log.CaughtError(logger, error);
        }
    }
}
