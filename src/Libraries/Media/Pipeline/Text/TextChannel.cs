namespace Ng911.Media;

/// <summary>A participant's real-time text stream.</summary>
internal sealed class TextChannel(RtpSession session, MediaClock clock, Action<uint, string> typed) : MediaChannel(session)
{
    // Text is lost if it is sent before the peer has our answer, or before we know its NAT's address. So the first text waits
    // for the peer's first packet, or for this long.
    private static readonly TimeSpan StartDelay = TimeSpan.FromSeconds(1);

    private readonly TextReceiver _receiver = new(clock, new TextRateLimiter(clock, typed).Add);
    private readonly TextSender _sender = new(session, clock);
    private readonly TurnTaking _turns = new(clock);
    private TimeSpan? _startAt;

    public bool CanSend => _sender.CanSend;

    public override void Configure(StreamSettings settings)
    {
        _receiver.Multiparty = settings.MultipartyText;
        _sender.Configure(settings);
        _startAt ??= clock.Now + StartDelay;
    }

    public override void Receive(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (format.Codec is Codec.T140 or Codec.Red)
        {
            _startAt = TimeSpan.Zero;
            _receiver.Add(packet, format.Codec == Codec.Red, index);
        }
    }

    public void FlushReceived() => _receiver.Flush();

    public void Add(TextSource source, string text)
    {
        if (_receiver.Multiparty)
        {
            _sender.QueueOf(source).Enqueue(text);
        }
        else
        {
            _turns.Add(source, text);
        }
    }

    public void Send(bool needsLabels)
    {
        if (_turns.Compose(needsLabels) is { Length: > 0 } text)
        {
            _sender.QueueOf(TextSource.Mixer).Enqueue(text);
        }

        _sender.Send(holdText: clock.Now < _startAt);
    }

    /// <summary>Sends one last packet, for text that was typed just before hanging up.</summary>
    public override void Finish()
    {
        _startAt = TimeSpan.Zero;
        Send(needsLabels: false);
    }
}
