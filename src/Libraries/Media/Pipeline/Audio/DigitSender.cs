namespace Ng911.Media;

/// <summary>Sends key presses one after another, each 100 ms long with 100 ms between.</summary>
internal sealed class DigitSender(RtpSession session)
{
    private const int PressFrames = 5;
    private const int PauseFrames = 5;
    private const int MaxWaiting = 256;
    private const byte Volume = 10;

    // RFC 4733 §2.5.1.4: the final packet is sent three times.
    private const int EndRepeats = 2;

    private readonly Queue<char> _waiting = [];
    private (char Key, uint Timestamp, PayloadFormat? Format, Sound? Tone) _press;
    private int _frame = PressFrames + PauseFrames;

    /// <summary>The telephone-event format, or null to send tones.</summary>
    public PayloadFormat? Format { get; set; }

    public void Add(char digit)
    {
        var key = char.ToUpperInvariant(digit);
        if (Keypad.Events.Contains(key) && _waiting.Count < MaxWaiting)
        {
            _waiting.Enqueue(key);
        }
    }

    /// <summary>
    /// Returns the audio to send in this frame: the mix, a key's tone, or nothing while an event is sent instead.
    /// </summary>
    public ReadOnlySpan<short> NextFrame(ReadOnlySpan<short> mix, int rate, uint timestamp)
    {
        if (_frame == PressFrames + PauseFrames)
        {
            if (!_waiting.TryDequeue(out var key))
            {
                return mix;
            }

            _press = (key, timestamp, Format, Format is null ? Keypad.ToneOf(key, PressFrames * MediaClock.Period) : null);
            _frame = 0;
        }

        _frame++;
        if (_press.Format is { } format && _frame <= PressFrames + EndRepeats)
        {
            SendEvent(format);
        }

        if (_frame > PressFrames)
        {
            return mix;
        }

        return _press.Tone is { } tone ? tone.At(rate).Slice((_frame - 1) * mix.Length, mix.Length) : [];
    }

    private void SendEvent(PayloadFormat format)
    {
        var duration = Math.Min(_frame, PressFrames) * (format.ClockRate / MediaClock.FramesPerSecond);
        var flags = (byte)(_frame >= PressFrames ? 0x80 | Volume : Volume);
        session.Send(new RtpPacket
        {
            Marker = _frame == 1,
            PayloadType = format.PayloadType,
            Timestamp = _press.Timestamp,
            Payload = [(byte)Keypad.Events.IndexOf(_press.Key), flags, (byte)(duration >> 8), (byte)duration],
        });
    }
}
