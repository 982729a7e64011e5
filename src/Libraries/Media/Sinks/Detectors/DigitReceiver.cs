using System.Buffers.Binary;

namespace Ng911.Media;

/// <summary>Reports each key press once, whether it comes as RFC 4733 events, as tones or as both.</summary>
internal sealed class DigitReceiver(MediaClock clock) : IDetector<char>
{
    private const int MaxRecentPresses = 16;

    // Tones go through the jitter buffer and events do not, so a tone can follow its event by the buffer's whole delay.
    private static readonly TimeSpan ToneAfterEvent = TimeSpan.FromMilliseconds(700);
    private static readonly TimeSpan EventAfterTone = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan DuplicateWindow = TimeSpan.FromSeconds(2);

    private readonly DtmfDetector _detector = new();
    private readonly List<Press> _recent = [];
    private (char Key, TimeSpan HeardAt)? _reportedTone;

    public int SampleRate => AudioFrame.Narrowband;

    /// <summary>Takes a telephone-event packet. Returns true if it belongs to a press that has not been reported.</summary>
    public bool TryReadEvent(in RtpPacket packet, out char key)
    {
        key = default;
        if (packet.Payload is not [var code, var flags, _, _, ..] || code >= Keypad.Events.Length)
        {
            return false;
        }

        // RFC 4733 §2.5.1.2: every packet of a press carries the timestamp of its start, so any one of them is enough.
        key = Keypad.Events[code];
        var duration = BinaryPrimitives.ReadUInt16BigEndian(packet.Payload[2..]);
        var press = new Press(key, packet.Timestamp, clock.Now, MayContinue: flags < 0x80 && duration >= 0x8000);
        for (var index = 0; index < _recent.Count; index++)
        {
            var earlier = _recent[index];
            if (earlier.Key == key && earlier.Timestamp == press.Timestamp && IsWithin(earlier, DuplicateWindow))
            {
                _recent[index] = press;
                return false;
            }
        }

        // RFC 4733 §2.5.1.3: a press too long for the duration field continues in a new segment, which has no marker.
        var continues = !packet.Marker
            && _recent is [.., { MayContinue: true } last] && last.Key == key && IsWithin(last, DuplicateWindow);
        var heardAsTone = _reportedTone is { } tone && tone.Key == key && clock.Now - tone.HeardAt <= EventAfterTone;
        _reportedTone = null;
        if (_recent.Count == MaxRecentPresses)
        {
            _recent.RemoveAt(0);
        }

        _recent.Add(press);
        return !continues && !heardAsTone;
    }

    public bool TryDetect(ReadOnlySpan<short> frame, out char result)
    {
        if (_detector.Process(frame) is { } key && !CameAsEvent(key))
        {
            _reportedTone = (key, clock.Now);
            result = key;
            return true;
        }

        if (_reportedTone is { } tone && tone.Key == _detector.Key)
        {
            // The key is still down.
            _reportedTone = (tone.Key, clock.Now);
        }

        result = default;
        return false;
    }

    private bool CameAsEvent(char key) => _recent.Exists(press => press.Key == key && IsWithin(press, ToneAfterEvent));

    private bool IsWithin(Press press, TimeSpan limit) => clock.Now - press.SeenAt <= limit;

    private readonly record struct Press(char Key, uint Timestamp, TimeSpan SeenAt, bool MayContinue);
}
