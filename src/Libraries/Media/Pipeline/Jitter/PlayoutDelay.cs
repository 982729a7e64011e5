namespace Ng911.Media;

/// <summary>The jitter buffer's target delay. It rises after a late packet, and falls after a window with none.</summary>
internal sealed class PlayoutDelay
{
    private const int FramesPerWindow = 2 * MediaClock.FramesPerSecond;

    private static readonly TimeSpan MaxTarget = TimeSpan.FromMilliseconds(160);

    private TimeSpan _lowest = TimeSpan.MaxValue;
    private TimeSpan _excess;
    private int _frames;
    private bool _wasLate;

    /// <summary>How long the first packet of a talk spurt waits. The buffer is never trimmed below this.</summary>
    public TimeSpan Target { get; private set; } = 2 * MediaClock.Period;

    /// <summary>The buffer has held at least one frame more than the target since the start of the last window.</summary>
    public bool HasExcess => _excess >= MediaClock.Period;

    public void OnLatePacket()
    {
        if (Target < MaxTarget)
        {
            Target += MediaClock.Period;
        }

        _wasLate = true;
    }

    public void OnFrameTrimmed() => _excess -= MediaClock.Period;

    /// <param name="buffered">What is left in the buffer.</param>
    public void OnFramePlayed(TimeSpan buffered)
    {
        if (buffered < _lowest)
        {
            _lowest = buffered;
        }

        _frames++;
        if (_frames == FramesPerWindow)
        {
            EndWindow();
        }

        if (buffered - Target < _excess)
        {
            _excess = buffered - Target;
        }
    }

    private void EndWindow()
    {
        if (!_wasLate && Target > MediaClock.Period)
        {
            Target -= MediaClock.Period;
        }

        _excess = _lowest - Target;
        _lowest = TimeSpan.MaxValue;
        _frames = 0;
        _wasLate = false;
    }
}
