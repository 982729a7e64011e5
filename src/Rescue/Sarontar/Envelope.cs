using System.Globalization;
using System.Text;

namespace Ng911.Rescue.Sarontar;

/// <summary>The <c>$</c>, <c>*</c>, checksum and line end around a sentence's body (ch. 4).</summary>
internal static class Envelope
{
    /// <summary>§5.3.2 makes a photo sentence 2,000 bytes, and does not say whether that counts the line end.</summary>
    public const int MaxBytes = 2048;

    public static byte[] Seal(ReadOnlySpan<byte> body) =>
        [(byte)'$', .. body, .. Encoding.ASCII.GetBytes($"*{Checksum(body):X2}\r\n")];

    /// <summary>Gives the body of a sentence with or without its line end, or else the fault.</summary>
    public static string? Open(ReadOnlySpan<byte> sentence, out ReadOnlySpan<byte> body)
    {
        body = default;
        if (sentence.Length > MaxBytes)
        {
            return $"The sentence is longer than {MaxBytes} bytes";
        }

        if (sentence.TrimEnd("\r\n"u8) is not [(byte)'$', .. var inner, (byte)'*', _, _] line
            || !byte.TryParse(line[^2..], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var stated))
        {
            return "The sentence does not run from $ to * and a checksum";
        }

        body = inner;
        return stated == Checksum(body) ? null : $"The checksum is {stated:X2} and should be {Checksum(body):X2}";
    }

    private static byte Checksum(ReadOnlySpan<byte> body)
    {
        byte sum = 0;
        foreach (var value in body)
        {
            sum ^= value;
        }

        return sum;
    }
}
