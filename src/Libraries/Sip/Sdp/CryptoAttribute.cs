using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Ng911.Sip;

/// <summary>An <c>a=crypto</c> line (RFC 4568 §9): the key with which its author sends. Printing it shows no key.</summary>
public sealed partial class CryptoAttribute
{
    public const string LongTagSuite = "AES_CM_128_HMAC_SHA1_80";
    public const string ShortTagSuite = "AES_CM_128_HMAC_SHA1_32";

    internal const string Name = "crypto";

    private const int KeyAndSaltLength = 30;
    private const int LongestMki = 128;
    private const int LifetimeBits = 48;

    private readonly byte[] _keyAndSalt;
    private readonly byte[] _mki;

    private CryptoAttribute(string tag, string suite, byte[] keyAndSalt, byte[] mki, long? lifetime) =>
        (Tag, Suite, _keyAndSalt, _mki, Lifetime) = (tag, suite, keyAndSalt, mki, lifetime);

    public string Suite { get; }

    public ReadOnlySpan<byte> KeyAndSalt => _keyAndSalt;

    /// <summary>The master key identifier as packets carry it; empty when they carry none.</summary>
    public ReadOnlySpan<byte> Mki => _mki;

    /// <summary>How many packets the key may protect, if that is stated.</summary>
    public long? Lifetime { get; }

    internal string Tag { get; }

    /// <summary>A stream's crypto lines that are valid and that we support, in its order of preference.</summary>
    internal static IEnumerable<CryptoAttribute> Of(MediaDescription line) =>
        line.Values(Name).Select(Read).OfType<CryptoAttribute>();

    internal static CryptoAttribute Generate(string tag, string suite) =>
        new(tag, suite, RandomNumberGenerator.GetBytes(KeyAndSaltLength), [], null);

    internal CryptoAttribute WithTag(string tag) => new(tag, Suite, _keyAndSalt, _mki, Lifetime);

    internal bool HasKeyOf(CryptoAttribute other) => KeyAndSalt.SequenceEqual(other.KeyAndSalt);

    /// <summary>For a key of ours, which has neither a lifetime nor an identifier.</summary>
    internal string ToAttribute() => $"{Name}:{Tag} {Suite} inline:{Convert.ToBase64String(_keyAndSalt)}";

    private static CryptoAttribute? Read(string value)
    {
        if (value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is not [var tag, var suite, var keys, .. var session]
            || tag.Length > 9 || !Syntax.TryNumber(tag, out _)
            || suite.ToUpperInvariant() is not (LongTagSuite or ShortTagSuite)
            || OneInlineKey().Match(keys) is not { Success: true, Groups: var parts }
            || !Array.TrueForAll(session, IsHarmless))
        {
            return null;
        }

        long? lifetime = parts["lifetime"].Success ? ReadLifetime(parts["lifetime"].ValueSpan, parts["power"].Success) : null;
        var mki = parts["mki"].Success ? ReadMki(parts["mki"].ValueSpan, parts["length"].ValueSpan) : [];
        return lifetime is < 1 or > 1L << LifetimeBits || mki is null
            ? null
            : new CryptoAttribute(tag, suite.ToUpperInvariant(), Convert.FromBase64String(parts["key"].Value), mki, lifetime);
    }

    // §6.3: we accept the window size hint, the default FEC order, and optional parameters. Any other would change how packets
    // are protected.
    private static bool IsHarmless(string parameter) =>
        parameter.ToUpperInvariant() is ['-', ..] or ['W', 'S', 'H', '=', ..] or "FEC_ORDER=FEC_SRTP";

    private static long ReadLifetime(ReadOnlySpan<char> digits, bool isPower)
    {
        var number = long.Parse(digits, CultureInfo.InvariantCulture);
        return isPower ? 1L << (int)Math.Min(number, LifetimeBits + 1) : number;
    }

    private static byte[]? ReadMki(ReadOnlySpan<char> digits, ReadOnlySpan<char> lengthDigits)
    {
        var value = BigInteger.Parse(digits, CultureInfo.InvariantCulture).ToByteArray(isUnsigned: true, isBigEndian: true);
        var length = int.Parse(lengthDigits, CultureInfo.InvariantCulture);
        return length >= value.Length && length <= LongestMki ? [.. new byte[length - value.Length], .. value] : null;
    }

    [GeneratedRegex(
        @"^(?i:inline):(?<key>[A-Za-z0-9+/]{40})(\|(?<power>2\^)?(?<lifetime>[0-9]{1,15}))?"
        + @"(\|(?<mki>[0-9]{1,309}):(?<length>[0-9]{1,3}))?\z")]
    private static partial Regex OneInlineKey();
}
