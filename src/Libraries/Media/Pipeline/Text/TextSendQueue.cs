using System.Text;

namespace Ng911.Media;

/// <summary>
/// One source's text for one peer: what is waiting, and what must still be sent as redundancy (RFC 9071 §3.11).
/// </summary>
internal sealed class TextSendQueue(uint? csrc, uint timestamp)
{
    public const int MaxGenerations = 2;

    // Three blocks of this size fit in a datagram that is never fragmented.
    private const int MaxBlockSize = 360;

    private readonly TextBlock[] _earlier = [new(timestamp - 600, []), new(timestamp - 300, [])];

    public uint? Csrc => csrc;

    public StringBuilder Waiting { get; } = new();

    public TimeSpan SentAt { get; set; }

    /// <summary>The packets still to send after the last new text.</summary>
    public int RepeatsLeft { get; private set; }

    /// <summary>Removes whole characters from the front of the queue, and lowers the allowance by their number.</summary>
    public byte[] Take(ref int allowance)
    {
        var text = Waiting.ToString(0, Math.Min(Waiting.Length, MaxBlockSize + 1));
        var characters = 0;
        var bytes = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            bytes += rune.Utf8SequenceLength;
            if (allowance <= 0 || bytes > MaxBlockSize)
            {
                break;
            }

            characters += rune.Utf16SequenceLength;
            allowance--;
        }

        Waiting.Remove(0, characters);
        return Encoding.UTF8.GetBytes(text, 0, characters);
    }

    /// <summary>Records a new primary block, and returns the redundant blocks to send with it, oldest first.</summary>
    public TextBlock[] Shift(TextBlock primary, int generations)
    {
        var repeated = _earlier[^generations..];
        _earlier[0] = _earlier[1];
        _earlier[1] = primary;

        // RFC 4103 §5.2: even without redundancy an empty block follows, so that the peer notices if the last one was lost.
        RepeatsLeft = primary.Text.Length > 0 ? Math.Max(1, generations) : RepeatsLeft - 1;
        return repeated;
    }
}
