namespace Ng911.Media;

/// <summary>Sends key presses one after another, each 100 ms long with 100 ms between.</summary>
internal sealed class DigitSender(RtpSession session)
{
    private const int FramesDown = 5;
    private const int FramesUp = 5;
    private const int MostWaiting = 256;
    private const byte Volume = 10;

    // RFC 4733 §2.5.1.4: the final packet is sent three times.
    private const int EndRepeats = 2;

    private readonly Queue<char> _waiting = [];
    private (char Key, uint Timestamp, PayloadFormat? Format, Sound? Tone) _press;
    private int _frame = FramesDown + FramesUp;

    /// <summary>The telephone-event format, or null to send tones.</summary>
    public PayloadFormat? Format { get; set; }

    public void Add(char digit)
    {
        var key = char.ToUpperInvariant(digit);
        if (Keypad.Events.Contains(key) && _waiting.Count < MostWaiting)
        {
            _waiting.Enqueue(key);
        }
    }

    /// <summary>
    /// Returns the audio to send in this frame: the mix, a key's tone, or none while an event stands in for it.
    /// </summary>
    public ReadOnlySpan<short> Interrupt(ReadOnlySpan<short> mix, int rate, uint timestamp)
    {
        if (_frame == FramesDown + FramesUp)
        {
            if (!_waiting.TryDequeue(out var key))
            {
                return mix;
            }

            _press = (key, timestamp, Format, Format is null ? Keypad.ToneOf(key, FramesDown * MediaClock.Period) : null);
            _frame = 0;
        }

        _frame++;
        if (_press.Format is { } format && _frame <= FramesDown + EndRepeats)
        {
            SendEvent(format);
        }

        if (_frame > FramesDown)
        {
            return mix;
        }

        return _press.Tone is { } tone ? tone.At(rate).Slice((_frame - 1) * mix.Length, mix.Length) : [];
    }

    private void SendEvent(PayloadFormat format)
    {
        var duration = Math.Min(_frame, FramesDown) * (format.ClockRate / MediaClock.FramesPerSecond);
        var flags = (byte)(_frame >= FramesDown ? 0x80 | Volume : Volume);
        session.Send(new RtpPacket
        {
            Marker = _frame == 1,
            PayloadType = format.PayloadType,
            Timestamp = _press.Timestamp,
            Payload = [(byte)Keypad.Events.IndexOf(_press.Key), flags, (byte)(duration >> 8), (byte)duration],
        });
    }
}
