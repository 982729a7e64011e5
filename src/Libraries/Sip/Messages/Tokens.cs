using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>Unguessable tags, branches and Call-IDs (RFC 3261 §19.3).</summary>
public static class Tokens
{
    private const int Bytes = 12;

    // Random bytes are fetched in batches, since a few hundred cost the same as a few.
    [ThreadStatic]
    private static ReadOnlyMemory<byte> _unused;

    public static string New()
    {
        var random = _unused.IsEmpty ? RandomNumberGenerator.GetBytes(64 * Bytes) : _unused;
        _unused = random[Bytes..];
        return Convert.ToHexStringLower(random.Span[..Bytes]);
    }
}
