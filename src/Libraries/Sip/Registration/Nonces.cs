using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>
/// Digest nonces. Each holds a signed timestamp, so a nonce is stored only once it has been used with the right password.
/// </summary>
internal sealed class Nonces(EventLoop loop)
{
    private const int SignedLength = 16;
    private const int Length = 32;
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(5);

    private readonly byte[] _key = RandomNumberGenerator.GetBytes(32);
    private readonly Dictionary<string, uint> _lastCounts = new(StringComparer.OrdinalIgnoreCase);

    public string Issue()
    {
        var nonce = RandomNumberGenerator.GetBytes(Length);
        BinaryPrimitives.WriteInt64BigEndian(nonce, loop.Elapsed.Ticks);
        SignatureOf(nonce).CopyTo(nonce.AsSpan(SignedLength));
        return Convert.ToHexStringLower(nonce);
    }

    /// <summary>True if the nonce is ours and fresh, and has not been used with this count or a higher one.</summary>
    public bool TryUse(string text, uint count)
    {
        var nonce = new byte[Length];
        if (text.Length != 2 * Length || Convert.FromHexString(text, nonce, out _, out _) != OperationStatus.Done
            || !CryptographicOperations.FixedTimeEquals(SignatureOf(nonce), nonce.AsSpan(SignedLength))
            || loop.Elapsed - TimeSpan.FromTicks(BinaryPrimitives.ReadInt64BigEndian(nonce)) >= Lifetime)
        {
            return false;
        }

        if (!_lastCounts.TryGetValue(text, out var last))
        {
            loop.After(Lifetime, () => _lastCounts.Remove(text));
        }
        else if (count <= last)
        {
            return false;
        }

        _lastCounts[text] = count;
        return true;
    }

    private ReadOnlySpan<byte> SignatureOf(byte[] nonce) =>
        HMACSHA256.HashData(_key, nonce.AsSpan(0, SignedLength)).AsSpan(0, Length - SignedLength);
}
