using System.Buffers.Binary;

namespace Ng911.Media;

/// <summary>Reports each key press once, whether it comes as RFC 4733 events, as tones or as both.</summary>
internal sealed class DigitReceiver(MediaClock clock, Action<char> pressed)
{
    private const int MostRemembered = 16;

    // Tones reach the detector through the jitter buffer, so they can trail their event by as much as its delay.
    private static readonly TimeSpan ToneAfterEvent = TimeSpan.FromMilliseconds(700);
    private static readonly TimeSpan EventAfterTone = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(2);

    private readonly ToneDetector _detector = new();
    private readonly List<Press> _recent = [];
    private (char Key, TimeSpan HeardAt)? _reportedTone;

    public void ReadEvent(in RtpPacket packet)
    {
        if (packet.Payload is not [var code, var flags, _, _, ..] || code >= Keypad.Events.Length)
        {
            return;
        }

        // §2.5.1.2: every packet of a press carries the timestamp of its start, so any one of them is enough.
        var duration = BinaryPrimitives.ReadUInt16BigEndian(packet.Payload[2..]);
        var press = new Press(Keypad.Events[code], packet.Timestamp, clock.Now, GoesOn: flags < 0x80 && duration >= 0x8000);
        for (var index = 0; index < _recent.Count; index++)
        {
            if (_recent[index].Key == press.Key && _recent[index].Timestamp == press.Timestamp && IsFresh(_recent[index], Memory))
            {
                _recent[index] = press;
                return;
            }
        }

        // §2.5.1.3: a press too long for the duration field goes on in a new segment, which has no marker.
        var continues = !packet.Marker
            && _recent is [.., { GoesOn: true } last] && last.Key == press.Key && IsFresh(last, Memory);
        var heardAsTone = _reportedTone is var (key, heardAt) && key == press.Key && clock.Now - heardAt <= EventAfterTone;
        _reportedTone = null;
        _recent.RemoveRange(0, _recent.Count / MostRemembered);
        _recent.Add(press);
        if (!continues && !heardAsTone)
        {
            pressed(press.Key);
        }
    }

    public void Hear(ReadOnlySpan<short> narrowband)
    {
        if (_detector.Hear(narrowband) is { } key && !CameAsEvent(key))
        {
            _reportedTone = (key, clock.Now);
            pressed(key);
        }
        else if (_reportedTone is var (held, _) && held == _detector.Key)
        {
            _reportedTone = (held, clock.Now);
        }
    }

    private bool CameAsEvent(char key) => _recent.Exists(press => press.Key == key && IsFresh(press, ToneAfterEvent));

    private bool IsFresh(Press press, TimeSpan limit) => clock.Now - press.SeenAt <= limit;

    private readonly record struct Press(char Key, uint Timestamp, TimeSpan SeenAt, bool GoesOn);
}
