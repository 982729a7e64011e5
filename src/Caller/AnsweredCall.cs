using Ng911.Location;
using Ng911.Media;

namespace Ng911.Caller;

/// <summary>A call that an <see cref="AnsweringPhone"/> took.</summary>
public sealed class AnsweredCall(string from, Place? place)
{
    private volatile int _pitch;
    private int _candidate;

    public string From => from;

    /// <summary>The location that came with the call.</summary>
    public Place? Place => place;

    /// <summary>The tone that the phone has heard from the caller, in steps of 20 Hz; null until it has heard one.</summary>
    public double? HeardHertz => _pitch > 0 ? _pitch : null;

    internal void Hear(ReadOnlySpan<short> frame)
    {
        var (loudest, pitch) = (0.15, 0);
        for (var hertz = 200; _pitch == 0 && hertz <= 2000; hertz += 20)
        {
            if (Sound.LevelOf(frame, hertz) is var level && level > loudest)
            {
                (loudest, pitch) = (level, hertz);
            }
        }

        // The first frames hold only part of the tone, which blurs its pitch, so we wait for two in a row that agree.
        (_pitch, _candidate) = (pitch > 0 && pitch == _candidate ? pitch : _pitch, pitch);
    }
}
