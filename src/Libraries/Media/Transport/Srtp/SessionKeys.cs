using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Ng911.Media;

/// <summary>The cipher and the authenticator that a master key yields for RTP, or for RTCP (RFC 3711 §4).</summary>
internal sealed class SessionKeys : IDisposable
{
    private readonly IncrementalHash _hmac;

    private SessionKeys(SrtpKey master, int firstLabel)
    {
        Span<byte> key = stackalloc byte[SrtpKey.KeyLength];
        Span<byte> authenticationKey = stackalloc byte[HMACSHA1.HashSizeInBytes];
        Span<byte> salt = stackalloc byte[SrtpKey.SaltLength];
        Derive(master, firstLabel, key);
        Derive(master, firstLabel + 1, authenticationKey);
        Derive(master, firstLabel + 2, salt);
        Cipher = new CounterMode(key, salt);
        _hmac = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA1, authenticationKey);
    }

    public CounterMode Cipher { get; }

    public static SessionKeys ForRtp(SrtpKey master) => new(master, firstLabel: 0);

    public static SessionKeys ForRtcp(SrtpKey master) => new(master, firstLabel: 3);

    /// <summary>§4.3.1, at a key derivation rate of zero. The label takes the place of the SSRC in the IV.</summary>
    public static void Derive(SrtpKey master, int label, Span<byte> derived)
    {
        using var function = new CounterMode(master.Key, master.Salt);
        derived.Clear();
        function.Apply(derived, ssrc: (uint)label, index: 0);
    }

    /// <summary>
    /// §4.2: the tag covers the packet and one word more, which is RTP's rollover counter or RTCP's E flag and index.
    /// </summary>
    public void Sign(ReadOnlySpan<byte> packet, uint word, Span<byte> tag)
    {
        Span<byte> scratch = stackalloc byte[HMACSHA1.HashSizeInBytes];
        BinaryPrimitives.WriteUInt32BigEndian(scratch, word);
        _hmac.AppendData(packet);
        _hmac.AppendData(scratch[..sizeof(uint)]);
        _hmac.GetHashAndReset(scratch);
        scratch[..tag.Length].CopyTo(tag);
    }

    public bool Verify(ReadOnlySpan<byte> packet, uint word, ReadOnlySpan<byte> tag)
    {
        Span<byte> expected = stackalloc byte[tag.Length];
        Sign(packet, word, expected);
        return CryptographicOperations.FixedTimeEquals(expected, tag);
    }

    public void Dispose()
    {
        Cipher.Dispose();
        _hmac.Dispose();
    }
}
