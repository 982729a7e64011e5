namespace Ng911.Platform.Accounts;

/// <summary>A person or a phone that may sign in to one service.</summary>
public sealed record Account(string Name, string Role)
{
    /// <summary>The SIP digest realm. The stored digests depend on it, so it never changes.</summary>
    public const string Realm = "ng911";

    public IReadOnlyList<string> Skills { get; init; } = [];

    /// <summary>Language tags (BCP 47), in lower case.</summary>
    public IReadOnlyList<string> Languages { get; init; } = [];

    /// <summary>SIP digest's H(name:realm:password) by MD5, in hexadecimal.</summary>
    public string DigestMd5 { get; internal init; } = "";

    /// <summary>The same by SHA-256.</summary>
    public string DigestSha256 { get; internal init; } = "";

    internal string PasswordHash { get; init; } = "";

    public override string ToString() => $"{Name} ({Role})";
}

/// <summary>A new account's passwords, which are shown once and stored only as hashes.</summary>
public sealed record Credentials(string Password, string SipPassword);
