using System.Text;

namespace Ng911.Media;

/// <summary>Sends text as soon as the peer's character rate allows, one source to a packet (RFC 4103, RFC 9071 §3).</summary>
internal sealed class TextSender(RtpSession session, MediaClock clock)
{
    private static readonly TimeSpan RepeatInterval = TimeSpan.FromMilliseconds(300);

    // RFC 6263 §7: often enough to keep a NAT's mapping.
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    private readonly Dictionary<TextSource, TextSendQueue> _queues = [];
    private readonly uint _firstTimestamp = RtpSession.RandomUInt32();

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
        var generations = Math.Min(red?.Parameters?.Count('/') ?? TextSendQueue.MaxGenerations, TextSendQueue.MaxGenerations);
        var rate = Math.Clamp(settings.CharactersPerSecond, 1, T140Text.MaxWaiting);
        _agreed = (settings.FormatOf(Codec.T140), red, red is null ? 0 : generations, rate);
    }

    public StringBuilder QueueOf(TextSource source)
    {
        if (!_queues.TryGetValue(source, out var queue))
        {
            queue = new TextSendQueue(source.Csrc, Timestamp);
            _queues.Add(source, queue);
            if (source is { Csrc: { } csrc, Label: { } label })
            {
                session.Rtcp.AddContributor(csrc, label);
            }
        }

        return queue.Waiting;
    }

    /// <summary>Sends one packet, if any is due.</summary>
    /// <param name="holdText">Send only the opening byte order mark and its repeats.</param>
    public void Send(bool holdText)
    {
        if (!CanSend)
        {
            return;
        }

        // RFC 9071 §3.2: a byte order mark is sent first, to open NATs and firewalls.
        if (_sentAt is null || clock.Now - _sentAt >= KeepAliveInterval)
        {
            QueueOf(TextSource.Mixer).Insert(0, T140Text.KeepAlive);
            Send(_queues[TextSource.Mixer], allowance: 1);
            return;
        }

        var allowance = holdText ? 0 : Allowance();
        TextSendQueue? next = null;
        foreach (var queue in _queues.Values)
        {
            var isDue = (queue.Waiting.Length > 0 && allowance > 0)
                || (queue.RepeatsLeft > 0 && clock.Now - queue.SentAt >= RepeatInterval);
            if (isDue && (next is null || queue.SentAt < next.SentAt))
            {
                next = queue;
            }
        }

        if (next is not null)
        {
            Send(next, allowance);
        }
    }

    private void Send(TextSendQueue queue, int allowance)
    {
        var left = allowance;
        var primary = new TextBlock(Timestamp, queue.Take(ref left));
        var earlier = queue.Shift(primary, _agreed.Generations);
        var format = _agreed.Red ?? _agreed.Text!;
        session.Rtcp.Synchronize(Timestamp, T140Text.ClockRate);
        session.Send(new RtpPacket
        {
            Marker = _isIdle,
            PayloadType = format.PayloadType,
            Timestamp = Timestamp,
            Csrc = queue.Csrc,
            Payload = _agreed.Red is null ? primary.Text : TextBlock.WriteRedundant(earlier, primary, _agreed.Text!.PayloadType),
        });

        _sentAt = clock.Now;
        queue.SentAt = clock.Now;
        _isIdle = _queues.Values.All(other => other.RepeatsLeft == 0);
        var second = (long)clock.Now.TotalSeconds;
        ref var slot = ref _recent[second % _recent.Length];
        if (slot.Second != second)
        {
            slot = (second, 0);
        }

        slot.Characters += allowance - left;
    }

    private int Allowance()
    {
        var allowance = _agreed.Rate * _recent.Length;
        foreach (var (second, characters) in _recent)
        {
            if ((long)clock.Now.TotalSeconds - second < _recent.Length)
            {
                allowance -= characters;
            }
        }

        return allowance;
    }
}
