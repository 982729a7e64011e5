namespace Ng911.Media;

/// <summary>A stream's RTP packets since it opened.</summary>
/// <param name="Received">Packets from the peer, without duplicates.</param>
/// <param name="Lost">Packets from the peer that never came.</param>
/// <param name="Jitter">The interarrival jitter of RFC 3550 §6.4.1.</param>
/// <param name="RoundTrip">Null until the peer has reported on one of our sender reports.</param>
public sealed record StreamStatistics(long Sent, long Received, long Lost, TimeSpan Jitter, TimeSpan? RoundTrip)
{
    /// <summary>Datagrams that SRTP or SRTCP dropped as plain, forged, damaged or replayed.</summary>
    public long Rejected { get; init; }
}
