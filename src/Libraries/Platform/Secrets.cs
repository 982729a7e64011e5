using System.Security.Cryptography;
using System.Text;

namespace Ng911.Platform;

public static class Secrets
{
    /// <summary>Compares in constant time.</summary>
    public static bool Match(string? given, string secret) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(secret));
}
