using System.Buffers.Binary;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.BorderGateway.Held;

/// <summary>
/// Creates and reads the token at the end of a location URI: a subscriber's key and an expiry time, encrypted. A token cannot be
/// guessed or traced to its subscriber (RFC 5985 §6.5.1), and stays valid after a restart with nothing stored.
/// </summary>
internal sealed class LocationUris(byte[] secret, HeldOptions options, TimeProvider time)
{
    private const int NonceLength = 12;
    private const int TagLength = 16;
    private const int Overhead = NonceLength + TagLength;

    private readonly byte[] _key = HKDF.Expand(HashAlgorithmName.SHA256, secret, 32, "location URI"u8.ToArray());

    public (Uri Uri, DateTimeOffset Expires) For(string subscriber, Uri server)
    {
        var expires = (time.GetUtcNow() + options.UriLifetime).ToUnixTimeSeconds();
        byte[] plain = [.. new byte[sizeof(long)], .. Encoding.UTF8.GetBytes(subscriber)];
        BinaryPrimitives.WriteInt64BigEndian(plain, expires);
        var token = RandomNumberGenerator.GetBytes(Overhead + plain.Length);
        using var cipher = new AesGcm(_key, TagLength);
        cipher.Encrypt(token.AsSpan(0, NonceLength), plain, token.AsSpan(Overhead), token.AsSpan(NonceLength, TagLength));
        var uri = new Uri($"{server.AbsoluteUri.TrimEnd('/')}/held/{Base64Url.EncodeToString(token)}");
        return (uri, DateTimeOffset.FromUnixTimeSeconds(expires));
    }

    /// <summary>Null if we did not make it, or it has expired.</summary>
    public string? SubscriberIn(string text)
    {
        if (!Base64Url.IsValid(text, out var length) || length <= Overhead + sizeof(long))
        {
            return null;
        }

        var (token, plain) = (Base64Url.DecodeFromChars(text), new byte[length - Overhead]);
        try
        {
            using var cipher = new AesGcm(_key, TagLength);
            cipher.Decrypt(token.AsSpan(0, NonceLength), token.AsSpan(Overhead), token.AsSpan(NonceLength, TagLength), plain);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }

        var isCurrent = time.GetUtcNow().ToUnixTimeSeconds() < BinaryPrimitives.ReadInt64BigEndian(plain);
        return isCurrent ? Encoding.UTF8.GetString(plain.AsSpan(sizeof(long))) : null;
    }
}
