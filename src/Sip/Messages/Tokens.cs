using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>Unguessable tags, branches and Call-IDs (RFC 3261 §19.3).</summary>
public static class Tokens
{
    public static string New() => RandomNumberGenerator.GetHexString(24, lowercase: true);
}
