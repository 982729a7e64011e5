using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Identity;

namespace Ng911.Platform.Accounts;

/// <summary>Makes passwords and the hashes that stand for them.</summary>
internal static class Passwords
{
    // No look-alikes, because people type these on a phone's keypad. Twenty such letters hold 99 bits.
    private const string Alphabet = "abcdefghjkmnpqrstuvwxyz23456789";
    private static readonly PasswordHasher<string> Hasher = new();

    public static string Generate() => RandomNumberGenerator.GetString(Alphabet, 20);

    [SuppressMessage("Security", "CA5351", Justification = "Most SIP phones speak only MD5 digest.")]
    public static Account Protect(Account account, Credentials credentials)
    {
        var secret = Encoding.UTF8.GetBytes($"{account.Name}:{Account.Realm}:{credentials.SipPassword}");
        return account with
        {
            PasswordHash = Hasher.HashPassword(account.Name, credentials.Password),
            DigestMd5 = Convert.ToHexStringLower(MD5.HashData(secret)),
            DigestSha256 = Convert.ToHexStringLower(SHA256.HashData(secret)),
        };
    }

    public static bool Matches(Account account, string password) =>
        Hasher.VerifyHashedPassword(account.Name, account.PasswordHash, password) != PasswordVerificationResult.Failed;
}
