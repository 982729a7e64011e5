using System.Net;

namespace Ng911.Sip;

/// <summary>
/// The small budget shared by every address that is not in <see cref="KnownPeers"/>. It is enough for phones to register, and
/// separate from what trunks use. Safe from any thread.
/// </summary>
internal sealed class Strangers(KnownPeers peers, TimeProvider time)
{
    public const int LargestMessage = 65_535;

    // A message costs one token, plus one for each 2 KB.
    private const double BytesPerToken = 2048;
    private const double TlsHandshakeTokens = 10;
    private static readonly TimeSpan FloodWindow = TimeSpan.FromSeconds(1);

    private readonly RateLimit _traffic = new(time, perAddress: 20, overall: 200, burst: TimeSpan.FromSeconds(3));
    private readonly RateLimit _logLines = new(time, perAddress: 0.1, overall: 0.5, burst: TimeSpan.FromSeconds(100));
    private long _dropped;
    private long _droppedAt;

    /// <summary>How many datagrams and connections were beyond the budget.</summary>
    public long DroppedCount => Interlocked.Read(ref _dropped);

    /// <summary>Whether something was dropped just now.</summary>
    public bool AreFlooding => DroppedCount > 0 && time.GetElapsedTime(Volatile.Read(ref _droppedAt)) < FloodWindow;

    public bool Include(IPAddress address) => !peers.Has(address);

    public bool MaySend(IPAddress stranger, int bytes) => _traffic.TryTake(stranger, 1 + (bytes / BytesPerToken));

    public bool MayConnect(IPAddress stranger, SipTransport transport) =>
        _traffic.TryTake(stranger, transport == SipTransport.Tls ? TlsHandshakeTokens : 1);

    public bool MayLogAbout(IPAddress address) => !Include(address) || _logLines.TryTake(address, 1);

    /// <summary>The address has shown a certificate that our authorities issued.</summary>
    public void Certified(IPAddress address) => peers.Add(address);

    public void NoteDropped()
    {
        Volatile.Write(ref _droppedAt, time.GetTimestamp());
        Interlocked.Increment(ref _dropped);
    }
}
