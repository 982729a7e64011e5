namespace Ng911.Rescue.Sarontar;

/// <summary>
/// Cuts a stream into sentences. Most end at the first CR or LF, but a photo's payload is raw bytes of no stated length,
/// so a photo sentence ends only at a <c>*</c>, the right checksum and CR LF.
/// </summary>
internal sealed class SentenceSplitter
{
    private readonly byte[] _held = new byte[Envelope.MaxBytes + 1];
    private int _length;
    private bool _discarding;

    private ReadOnlySpan<byte> Held => _held.AsSpan(0, _length);

    /// <summary>The sentences that these bytes complete, including junk and overlong ones for the reader to report.</summary>
    public List<byte[]> Add(ReadOnlySpan<byte> bytes)
    {
        List<byte[]> sentences = [];
        foreach (var value in bytes)
        {
            var endsLine = value is (byte)'\r' or (byte)'\n';
            if (_discarding || (_length == 0 && endsLine))
            {
                _discarding &= !endsLine;
                continue;
            }

            _held[_length++] = value;
            if (EndOfSentence(endsLine) is > 0 and var end)
            {
                sentences.Add(_held[..end]);
                Held[end..].CopyTo(_held);
                _length -= end;
            }
            else if (_length == _held.Length)
            {
                sentences.Add(Held.ToArray());
                (_length, _discarding) = (0, !endsLine);
            }
        }

        return sentences;
    }

    /// <summary>How many of the held bytes make a sentence, or 0 if more must come.</summary>
    private int EndOfSentence(bool endsLine)
    {
        if (!Held.StartsWith("$MTPHO,"u8))
        {
            return Held is [not (byte)'$', .., (byte)'$'] ? _length - 1 : endsLine ? _length : 0;
        }

        // A damaged photo sentence must not swallow the next one, which may be a call for help.
        if ((Held.EndsWith("$MT"u8) || Held.EndsWith("$EZ"u8)) && HasTrailer(Held[..^3]))
        {
            return _length - 3;
        }

        return HasTrailer(Held) && Envelope.Open(Held, out _) is null ? _length : 0;
    }

    private static bool HasTrailer(ReadOnlySpan<byte> bytes) => bytes is [.., (byte)'*', _, _, (byte)'\r', (byte)'\n'];
}
