namespace Ng911.Media;

/// <summary>
/// Schedules and builds one session's RTCP reports, and measures the round-trip time from the peer's reports.
/// </summary>
internal sealed class RtcpReporter(uint ssrc, string canonicalName, ReceiverState receiver, MediaClock clock)
{
    // As many as fit in one unfragmented datagram beside the report.
    private const int MaxContributors = 12;

    // RFC 3550 §6.2: with two members the minimum interval always applies. The first report comes after half of it.
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);
    private static readonly DateTimeOffset NtpEpoch = new(1900, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly List<(uint Ssrc, string Name)> _contributors = [];
    private TimeSpan _dueAt = clock.Now + Randomized(Interval / 2);
    private (uint Timestamp, int ClockRate, TimeSpan At) _lastSent;
    private (uint SentAt, TimeSpan ArrivedAt)? _peerReport;
    private uint _packets;
    private uint _octets;
    private bool _wantsKeyFrame;

    public uint Ssrc { get; private set; } = ssrc;

    public long Sent { get; private set; }

    public TimeSpan? RoundTrip { get; private set; }

    public bool IsDue => clock.Now >= _dueAt || _wantsKeyFrame;

    public void Count(in RtpPacket sent)
    {
        Sent++;
        _packets++;
        _octets += (uint)sent.Payload.Length;
    }

    /// <summary>§6.4.1: the sender's counts are reset when its SSRC changes.</summary>
    public void ChangeSsrc(uint next) => (Ssrc, _packets, _octets) = (next, 0, 0);

    /// <summary>Records the RTP timestamp of the current time, for sender reports.</summary>
    public void Synchronize(uint timestamp, int clockRate) => _lastSent = (timestamp, clockRate, clock.Now);

    /// <summary>RFC 9071 §3.15: sends the name of a text source at once, so that the peer can label its first words.</summary>
    public void AddContributor(uint contributor, string name)
    {
        if (_contributors.Count == MaxContributors)
        {
            _contributors.RemoveAt(0);
        }

        _contributors.Add((contributor, name));
        _dueAt = clock.Now;
    }

    public void QueuePictureLoss() => _wantsKeyFrame = true;

    public void Read(RtcpPacket packet)
    {
        if (packet.SentAt is { } sentAt)
        {
            _peerReport = (sentAt, clock.Now);
        }

        if (packet.Echo is var (ourSentAt, delay))
        {
            // §6.4.1, in 1/65536 s. Rounding can make a short trip just negative; a value out of range is the peer's error.
            var trip = MediaClock.TimeOf((int)((uint)(NtpNow() >> 16) - ourSentAt - delay), 65536);
            if (trip.TotalSeconds is > -0.1 and < 30)
            {
                RoundTrip = trip < TimeSpan.Zero ? TimeSpan.Zero : trip;
            }
        }
    }

    public ReadOnlySpan<byte> Write(Span<byte> buffer, bool leaving)
    {
        var writer = new RtcpWriter(buffer, Ssrc);
        writer.Report(SenderInfo(), ReportBlock());
        writer.SourceDescription(Ssrc, canonicalName);
        foreach (var (contributor, name) in _contributors)
        {
            writer.SourceDescription(contributor, $"{contributor:x8}", name);
        }

        if (_wantsKeyFrame && receiver.Ssrc is { } mediaSource)
        {
            writer.PictureLoss(mediaSource);
        }

        if (leaving)
        {
            writer.Goodbye();
        }

        _wantsKeyFrame = false;
        _dueAt = clock.Now + Randomized(Interval);
        return writer.Written;
    }

    private static TimeSpan Randomized(TimeSpan interval) => interval * (0.5 + Random.Shared.NextDouble());

    private ulong NtpNow() => (ulong)(((Int128)(clock.UtcNow - NtpEpoch).Ticks << 32) / TimeSpan.TicksPerSecond);

    private SenderInfo? SenderInfo()
    {
        var idle = clock.Now - _lastSent.At;
        var timestamp = _lastSent.Timestamp + (uint)(idle.TotalSeconds * _lastSent.ClockRate);
        return _packets > 0 && idle < 2 * Interval ? new SenderInfo(NtpNow(), timestamp, _packets, _octets) : null;
    }

    private ReportBlock? ReportBlock()
    {
        var report = receiver.Report();
        if (report is not { } block || _peerReport is not var (sentAt, arrivedAt))
        {
            return report;
        }

        var delay = (uint)((clock.Now - arrivedAt).TotalSeconds * 65536);
        return block with { LastSenderReport = sentAt, DelaySinceSenderReport = delay };
    }
}
