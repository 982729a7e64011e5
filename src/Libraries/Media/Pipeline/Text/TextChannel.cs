namespace Ng911.Media;

/// <summary>A participant's real-time text stream.</summary>
internal sealed class TextChannel(RtpSession session, MediaClock clock, Action<uint, string> typed) : MediaChannel(session)
{
    // Text is not a stream that a late listener can join: sent before the peer has our answer, or before its NAT has shown its
    // real address, it is gone. So the first text waits for the peer's opening packet, or for this long.
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(1);

    private readonly TextReceiver _receiver = new(clock, new FloodGate(clock, typed).Pass);
    private readonly TextSender _sender = new(session, clock);
    private readonly TurnTaking _turns = new(clock);
    private TimeSpan? _settledAt;

    public bool CanSend => _sender.CanSend;

    public override void Configure(StreamSettings settings)
    {
        _receiver.Multiparty = settings.MultipartyText;
        _sender.Configure(settings);
        _settledAt ??= clock.Now + SettlingTime;
    }

    public override void Receive(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (format.Codec is Codec.T140 or Codec.Red)
        {
            _settledAt = TimeSpan.Zero;
            _receiver.Add(packet, format.Codec == Codec.Red, index);
        }
    }

    public void Release() => _receiver.Release();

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

        _sender.Send(sparing: clock.Now < _settledAt);
    }

    /// <summary>A farewell sent just before hanging up gets one packet.</summary>
    public override void Finish()
    {
        _settledAt = TimeSpan.Zero;
        Send(needsLabels: false);
    }
}
