namespace Ng911.Media;

/// <summary>
/// One session's side of the RTCP conversation: when to report, what to say, and the round trip that replies reveal.
/// </summary>
internal sealed class RtcpReporter(uint ssrc, string canonicalName, Reception reception, MediaClock clock)
{
    // As many as fit in one unfragmented datagram beside the report.
    private const int MostContributors = 12;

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

    /// <summary>§6.4.1: a sender's counts begin again with its SSRC.</summary>
    public void ChangeSsrc(uint next) => (Ssrc, _packets, _octets) = (next, 0, 0);

    /// <summary>Notes the RTP timestamp that belongs to this instant.</summary>
    public void Synchronize(uint timestamp, int clockRate) => _lastSent = (timestamp, clockRate, clock.Now);

    /// <summary>RFC 9071 §3.15: names a source of mixed text, at once, so that the peer can label its first words.</summary>
    public void Introduce(uint contributor, string name)
    {
        if (_contributors.Count == MostContributors)
        {
            _contributors.RemoveAt(0);
        }

        _contributors.Add((contributor, name));
        _dueAt = clock.Now;
    }

    public void AskForKeyFrame() => _wantsKeyFrame = true;

    public void Read(RtcpPacket packet)
    {
        if (packet.SentAt is { } sentAt)
        {
            _peerReport = (sentAt, clock.Now);
        }

        if (packet.Echo is var (ourSentAt, delay))
        {
            // §6.4.1, in 1/65536 s. Rounding can make a short trip slightly negative; anything wilder is a peer's mistake.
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
        writer.Describe(Ssrc, canonicalName);
        foreach (var (contributor, name) in _contributors)
        {
            writer.Describe(contributor, $"{contributor:x8}", name);
        }

        if (_wantsKeyFrame && reception.Ssrc is { } camera)
        {
            writer.PictureLoss(camera);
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
        var report = reception.Report();
        if (report is not { } block || _peerReport is not var (sentAt, arrivedAt))
        {
            return report;
        }

        var delay = (uint)((clock.Now - arrivedAt).TotalSeconds * 65536);
        return block with { LastSenderReport = sentAt, DelaySinceSenderReport = delay };
    }
}
