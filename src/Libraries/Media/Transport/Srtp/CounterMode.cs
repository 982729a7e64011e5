using System.Numerics;
using System.Security.Cryptography;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>AES in counter mode under one key and salt (RFC 3711 §4.1.1).</summary>
internal sealed class CounterMode : IDisposable
{
    private const int Block = 16;
    private const int KeystreamLength = 128 * Block;

    // A scratch buffer. Each thread has its own.
    [ThreadStatic]
    private static byte[]? _keystream;

    // The one-shot methods of Aes take spans, but allocate and expand the key on every call.
    private readonly ICryptoTransform _aes;
    private readonly UInt128 _shiftedSalt;

    public CounterMode(ReadOnlySpan<byte> key, ReadOnlySpan<byte> salt)
    {
        // The framework has no counter mode, so the counter blocks are encrypted in ECB mode.
        using var aes = Aes.Create();
        aes.Mode = CipherMode.ECB;
        aes.Padding = PaddingMode.None;
        aes.SetKey(key);
        _aes = aes.CreateEncryptor();
        _shiftedSalt = ReadUInt128BigEndian([.. salt, 0, 0]);
    }

    /// <summary>Encrypts or decrypts in place.</summary>
    public void Apply(Span<byte> data, uint ssrc, long index)
    {
        var keystream = _keystream ??= new byte[KeystreamLength];
        var counter = _shiftedSalt ^ new UInt128(ssrc, (ulong)index << 16);
        while (!data.IsEmpty)
        {
            var length = Math.Min(data.Length, keystream.Length);
            var filled = 0;
            for (; filled < length; filled += Block)
            {
                WriteUInt128BigEndian(keystream.AsSpan(filled), counter++);
            }

            _aes.TransformBlock(keystream, 0, filled, keystream, 0);
            Xor(data[..length], keystream);
            data = data[length..];
        }
    }

    public void Dispose() => _aes.Dispose();

    private static void Xor(Span<byte> data, ReadOnlySpan<byte> keystream)
    {
        var at = 0;
        for (; at <= data.Length - Vector<byte>.Count; at += Vector<byte>.Count)
        {
            (new Vector<byte>(data[at..]) ^ new Vector<byte>(keystream[at..])).CopyTo(data[at..]);
        }

        for (; at < data.Length; at++)
        {
            data[at] ^= keystream[at];
        }
    }
}
