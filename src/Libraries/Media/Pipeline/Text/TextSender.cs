using System.Text;

namespace Ng911.Media;

/// <summary>Sends text as soon as the peer's character rate allows, one source to a packet (RFC 4103, RFC 9071 §3).</summary>
internal sealed class TextSender(RtpSession session, MediaClock clock)
{
    private static readonly TimeSpan RepeatInterval = TimeSpan.FromMilliseconds(300);

    // RFC 6263 §7: often enough to keep a NAT's mapping.
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    private readonly Dictionary<TextSource, TextLane> _lanes = [];
    private readonly uint _firstTimestamp = RtpSession.Unguessable();

    // RFC 9071 §3.4: the rate is a mean over ten one-second intervals.
    private readonly (long Second, int Characters)[] _recent = new (long, int)[10];
    private (PayloadFormat? Text, PayloadFormat? Red, int Generations, int Rate) _agreed;
    private TimeSpan? _sentAt;
    private bool _isIdle = true;

    public bool CanSend => _agreed.Text is not null && session.CanSend;

    private uint Timestamp => _firstTimestamp + (uint)(long)clock.Now.TotalMilliseconds;

    public void Configure(StreamSettings settings)
    {
        // RFC 4103 §7.2: "98/98/98" is the primary and two generations. RFC 9071 §3.8: the lower of the two sides' counts
        // applies.
        var red = settings.FormatOf(Codec.Red);
        var generations = Math.Min(red?.Parameters?.Count('/') ?? TextLane.MostGenerations, TextLane.MostGenerations);
        var rate = Math.Clamp(settings.CharactersPerSecond, 1, T140.MostWaiting);
        _agreed = (settings.FormatOf(Codec.T140), red, red is null ? 0 : generations, rate);
    }

    public StringBuilder QueueOf(TextSource source)
    {
        if (!_lanes.TryGetValue(source, out var lane))
        {
            _lanes[source] = lane = new TextLane(source.Csrc, Timestamp);
            if (source is { Csrc: { } csrc, Label: { } label })
            {
                session.Rtcp.Introduce(csrc, label);
            }
        }

        return lane.Waiting;
    }

    /// <summary>Sends one packet, if any is due.</summary>
    /// <param name="sparing">Only the opening byte order mark may go yet.</param>
    public void Send(bool sparing)
    {
        if (!CanSend)
        {
            return;
        }

        // RFC 9071 §3.2: a byte order mark goes first, and opens the way through firewalls.
        if (_sentAt is null || clock.Now - _sentAt >= KeepAliveInterval)
        {
            QueueOf(TextSource.Mixer).Insert(0, T140.KeepAlive);
            Send(_lanes[TextSource.Mixer], allowance: 1);
            return;
        }

        var allowance = sparing ? 0 : Allowance();
        TextLane? next = null;
        foreach (var lane in _lanes.Values)
        {
            var isDue = (lane.Waiting.Length > 0 && allowance > 0)
                || (lane.RepeatsLeft > 0 && clock.Now - lane.SentAt >= RepeatInterval);
            next = isDue && (next is null || lane.SentAt < next.SentAt) ? lane : next;
        }

        if (next is not null)
        {
            Send(next, allowance);
        }
    }

    private void Send(TextLane lane, int allowance)
    {
        var left = allowance;
        var primary = new TextBlock(Timestamp, lane.Take(ref left));
        var earlier = lane.Shift(primary, _agreed.Generations);
        var format = _agreed.Red ?? _agreed.Text!;
        session.Rtcp.Synchronize(Timestamp, T140.ClockRate);
        session.Send(new RtpPacket
        {
            Marker = _isIdle,
            PayloadType = format.PayloadType,
            Timestamp = Timestamp,
            Csrc = lane.Csrc,
            Payload = _agreed.Red is null ? primary.Text : TextBlock.WriteRedundant(earlier, primary, _agreed.Text!.PayloadType),
        });

        _sentAt = lane.SentAt = clock.Now;
        _isIdle = _lanes.Values.All(other => other.RepeatsLeft == 0);
        var second = (long)clock.Now.TotalSeconds;
        ref var slot = ref _recent[second % _recent.Length];
        slot = (second, (slot.Second == second ? slot.Characters : 0) + allowance - left);
    }

    private int Allowance()
    {
        var allowance = _agreed.Rate * _recent.Length;
        foreach (var (second, characters) in _recent)
        {
            allowance -= (long)clock.Now.TotalSeconds - second < _recent.Length ? characters : 0;
        }

        return allowance;
    }
}
