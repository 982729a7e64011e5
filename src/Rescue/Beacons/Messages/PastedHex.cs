using System.Globalization;
using System.Text.RegularExpressions;

namespace Ng911.Rescue.Beacons.Messages;

/// <summary>A message as somebody pasted it, with its bits put in their places.</summary>
/// <param name="LastBit">85 for a 15-digit ID, 112 for a short message and 144 for a long one.</param>
internal sealed partial record PastedHex(Bits Bits, int LastBit, bool IsSelfTest)
{
    public const string SecondGeneration = "This is from a second-generation beacon (C/S T.018); "
        + "only first-generation messages (C/S T.001) are decoded.";

    // Fifteen ones, then the frame synchronisation, whose last eight bits a self-test inverts.
    private const uint NormalSync = 0xFFFE2F;
    private const uint SelfTestSync = 0xFFFED0;

    // The two patterns are eight bits apart, so three errors cannot turn one into the other.
    private const int SyncErrorsAllowed = 3;

    public bool IsIdOnly => LastBit == 85;

    public static string DigitsOf(string text) => Decoration().Replace(text, "").ToUpperInvariant();

    public static (PastedHex? Hex, string? Fault) Read(string text)
    {
        var digits = DigitsOf(text);
        if (digits.Any(letter => !char.IsAsciiHexDigit(letter)))
        {
            var stray = digits.First(letter => !char.IsAsciiHexDigit(letter));
            var shown = stray is > ' ' and <= '~' ? $"\"{stray}\"" : $"U+{(int)stray:X4}";
            return (null, $"A beacon message has only the digits 0-9 and A-F, but this one has {shown}.");
        }

        return digits.Length switch
        {
            15 => (new PastedHex(default(Bits).With(26, 85, Number(digits)), 85, IsSelfTest: false), null),
            22 or 30 => (Message(digits, isSelfTest: false), null),
            24 or 32 => AfterSync(digits, 2),
            28 or 36 => AfterSync(digits, 6),
            23 or 51 or 63 or 64 => (null, $"{digits.Length} hex digits: {SecondGeneration}"),
            _ => (null, WrongLength(digits)),
        };
    }

    private static (PastedHex?, string?) AfterSync(string digits, int syncDigits)
    {
        var (sync, mask) = ((uint)Number(digits[..syncDigits]), (1u << (4 * syncDigits)) - 1);
        bool Is(uint pattern) => uint.PopCount((sync ^ pattern) & mask) <= (syncDigits == 6 ? SyncErrorsAllowed : 0);

        // Without a recognisable start, only a flawless first field shows that the bits are in their places.
        var message = Message(digits[syncDigits..], Is(SelfTestSync));
        return Is(NormalSync) || Is(SelfTestSync) || (BchCode.First.Holds(message.Bits) && !message.Bits.AreFiller(25, 106))
            ? (message, null)
            : (null, WrongLength(digits));
    }

    private static PastedHex Message(string digits, bool isSelfTest)
    {
        var lastBit = 24 + (4 * digits.Length);
        return new PastedHex(default(Bits).With(25, lastBit, Number(digits)), lastBit, isSelfTest);
    }

    private static string WrongLength(string digits) => $"This has {digits.Length} hex digits. Give a beacon ID of 15, "
        + "a message of 22 or 30, or one of 28 or 36 that begins FFFE2F or FFFED0.";

    private static UInt128 Number(string digits) => UInt128.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\b0[xX]|[\s\p{Cf}\p{Pd}:.,_""']")]
    private static partial Regex Decoration();
}
