namespace Ng911.Sip;

/// <summary>Cuts a byte stream into messages by their Content-Length (RFC 3261 §18.3).</summary>
internal sealed class StreamFramer
{
    public const int LargestHead = 65_535;
    public const int LargestMessage = 4 << 20;
    private const int SmallBuffer = 4096;

    private byte[] _buffer = new byte[SmallBuffer];
    private int _start;
    private int _end;
    private int _searched;
    private int _messageLength;
    private int _lineBreaks;

    /// <summary>A message that is larger is refused.</summary>
    public int Largest { get; set; } = LargestMessage;

    /// <summary>Set when the next message's start can no longer be found; the connection must close.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>Whether part of a message is waiting for its rest.</summary>
    public bool IsMidMessage => _end > _start;

    private Span<byte> Pending => _buffer.AsSpan(_start.._end);

    /// <summary>Room for the next read; report what was put there with <see cref="Advance"/>.</summary>
    public Memory<byte> Room()
    {
        var length = _end - _start;
        var isOversized = length == 0 && _buffer.Length > LargestHead;
        var target = isOversized ? new byte[SmallBuffer] : _buffer;
        if (length == target.Length)
        {
            target = new byte[length * 2];
        }

        Pending.CopyTo(target);
        (_buffer, _start, _end) = (target, 0, length);
        return _buffer.AsMemory(_end);
    }

    public void Advance(int count) => _end += count;

    /// <summary>Whether a keep-alive ping (RFC 5626 §4.4.1: two line breaks) has come since the last call.</summary>
    public bool TakePing()
    {
        var pinged = _lineBreaks >= 2;
        _lineBreaks = pinged ? 0 : _lineBreaks;
        return pinged;
    }

    /// <summary>The next whole message, or null until more bytes come.</summary>
    public SipParseResult? Next()
    {
        if (IsBroken)
        {
            return null;
        }

        if (_messageLength == 0 && Measure() is { } refusal)
        {
            IsBroken = true;
            return refusal with { IsCutShort = true };
        }

        if (_messageLength == 0 || Pending.Length < _messageLength)
        {
            return null;
        }

        var bytes = Pending[.._messageLength].ToArray();
        (_start, _messageLength, _searched, _lineBreaks) = (_start + _messageLength, 0, 0, 0);
        return SipParser.Parse(bytes);
    }

    private SipParseResult? Measure()
    {
        for (; Pending is [(byte)'\r' or (byte)'\n', ..]; _start++)
        {
            _lineBreaks += Pending[0] == '\n' ? 1 : 0;
        }

        var headLength = FindEndOfHead();
        if (headLength < 0 && Pending.Length <= LargestHead)
        {
            return null;
        }

        var head = _buffer.AsMemory(_start, headLength < 0 ? LargestHead : headLength);
        var headers = new HeaderList();
        HeaderBlock.Read(head, headers, out _);
        var bodyLength = 0;
        if (headers.Named("Content-Length").Select(field => field.Value).Distinct().ToList() is [var declared, .. var others]
            && (others.Count > 0 || !Syntax.TryNumber(declared, out bodyLength)))
        {
            return SipParser.Parse(head.ToArray()) with { Fault = "Unreadable Content-Length header" };
        }

        if (headLength is < 0 or > LargestHead || bodyLength > Largest - headLength)
        {
            return SipParser.Parse(head.ToArray()) with { Fault = ReasonPhrases.Of(513), FaultStatus = 513 };
        }

        _messageLength = headLength + bodyLength;
        return null;
    }

    // Resumes where the last search stopped, so that a sender who sends one byte at a time costs no more than a fast one.
    private int FindEndOfHead()
    {
        var pending = Pending;
        while (pending[_searched..].IndexOf((byte)'\n') is >= 0 and var offset)
        {
            var line = pending.Slice(_searched, offset);
            _searched += offset + 1;
            if (line is [] or [(byte)'\r'])
            {
                return _searched;
            }
        }

        return -1;
    }
}
