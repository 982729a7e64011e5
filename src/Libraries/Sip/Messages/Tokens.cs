using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>Unguessable tags, branches and Call-IDs (RFC 3261 §19.3).</summary>
public static class Tokens
{
    private const int Bytes = 12;

    // Asking the system for randomness costs the same for a few bytes as for a few hundred.
    [ThreadStatic]
    private static ReadOnlyMemory<byte> _unused;

    public static string New()
    {
        var random = _unused.IsEmpty ? RandomNumberGenerator.GetBytes(64 * Bytes) : _unused;
        _unused = random[Bytes..];
        return Convert.ToHexStringLower(random.Span[..Bytes]);
    }
}
