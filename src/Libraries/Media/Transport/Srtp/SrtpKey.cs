namespace Ng911.Media;

/// <summary>RFC 4568 §6.2: AES-128 in counter mode with HMAC-SHA1, whose tag on RTP has 80 or 32 bits.</summary>
public enum SrtpSuite
{
    AesCm128HmacSha1Tag80,
    AesCm128HmacSha1Tag32,
}

/// <summary>A stream's keys. Each direction has its own (RFC 4568 §7.1.1).</summary>
public sealed record SrtpKeys(SrtpKey Sending, SrtpKey Receiving);

/// <summary>A master key with its salt. No public member exposes them, so a logger or serializer cannot leak them.</summary>
public sealed class SrtpKey
{
    internal const int KeyLength = 16;
    internal const int SaltLength = 14;

    // RFC 4568 §6.2: SRTCP has the long tag in both suites.
    internal const int RtcpTagLength = 10;

    // RFC 3711 §9.2: beyond these counts an index would repeat.
    internal const long RtpIndices = 1L << 48;
    private const long RtcpIndices = 1L << 31;

    private readonly byte[] _keyAndSalt;
    private readonly byte[] _mki;

    /// <param name="mki">The master key identifier that each packet carries, if any does.</param>
    /// <param name="lifetime">How many RTP packets the key may protect, and how many RTCP packets.</param>
    public SrtpKey(SrtpSuite suite, ReadOnlySpan<byte> keyAndSalt, ReadOnlySpan<byte> mki = default, long? lifetime = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(keyAndSalt.Length, KeyLength + SaltLength);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(mki.Length, 128);
        _keyAndSalt = keyAndSalt.ToArray();
        _mki = mki.ToArray();
        RtpTagLength = suite == SrtpSuite.AesCm128HmacSha1Tag32 ? 4 : 10;
        RtpLifetime = lifetime ?? RtpIndices;
        RtcpLifetime = Math.Min(RtpLifetime, RtcpIndices);
    }

    internal ReadOnlySpan<byte> Key => _keyAndSalt.AsSpan(..KeyLength);

    internal ReadOnlySpan<byte> Salt => _keyAndSalt.AsSpan(KeyLength..);

    internal ReadOnlySpan<byte> Mki => _mki;

    internal int RtpTagLength { get; }

    internal long RtpLifetime { get; }

    internal long RtcpLifetime { get; }

    internal bool IsSameAs(SrtpKey? other) =>
        other is not null && _keyAndSalt.AsSpan().SequenceEqual(other._keyAndSalt) && Mki.SequenceEqual(other.Mki)
        && (RtpTagLength, RtpLifetime) == (other.RtpTagLength, other.RtpLifetime);
}
