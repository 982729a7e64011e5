namespace Ng911.Media;

/// <summary>Learns how much audio to keep in hand: more after a late packet, less when the network is calm.</summary>
internal sealed class PlayoutDelay
{
    private const int FramesPerWindow = 2 * MediaClock.FramesPerSecond;

    private static readonly TimeSpan MostReserve = TimeSpan.FromMilliseconds(160);

    private TimeSpan _lowest = TimeSpan.MaxValue;
    private TimeSpan _excess;
    private int _frames;
    private bool _wasLate;

    /// <summary>How long the first packet of a talk spurt waits, and how much is never trimmed.</summary>
    public TimeSpan Reserve { get; private set; } = 2 * MediaClock.Period;

    /// <summary>A whole frame more than the reserve lay unused throughout the last window, and still does.</summary>
    public bool HasExcess => _excess >= MediaClock.Period;

    public void Late()
    {
        Reserve += Reserve < MostReserve ? MediaClock.Period : TimeSpan.Zero;
        _wasLate = true;
    }

    public void Trimmed() => _excess -= MediaClock.Period;

    /// <summary>Takes note of what is left in the buffer after a frame was played.</summary>
    public void Observe(TimeSpan inHand)
    {
        _lowest = inHand < _lowest ? inHand : _lowest;
        if (++_frames == FramesPerWindow)
        {
            Reserve -= !_wasLate && Reserve > MediaClock.Period ? MediaClock.Period : TimeSpan.Zero;
            (_excess, _lowest, _frames, _wasLate) = (_lowest - Reserve, TimeSpan.MaxValue, 0, false);
        }

        _excess = inHand - Reserve < _excess ? inHand - Reserve : _excess;
    }
}
