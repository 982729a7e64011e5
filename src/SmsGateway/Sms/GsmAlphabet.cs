using System.Text;

namespace Ng911.SmsGateway.Sms;

/// <summary>The GSM 7-bit default alphabet and its extension table (3GPP TS 23.038 §6.2.1), one septet to an octet.</summary>
internal static class GsmAlphabet
{
    private const byte Escape = 0x1B;

    private const string Basic =
        "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\eÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
        + "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";

    private const string Extended = "\f^{}\\[~]|€";

    private static ReadOnlySpan<byte> ExtendedCodes => [0x0A, 0x14, 0x28, 0x29, 0x2F, 0x3C, 0x3D, 0x3E, 0x40, 0x65];

    /// <summary>Null if the text has a character that the alphabet lacks.</summary>
    public static byte[]? Encode(string text)
    {
        List<byte> septets = [];
        foreach (var letter in text)
        {
            if (Basic.IndexOf(letter) is >= 0 and not Escape and var code)
            {
                septets.Add((byte)code);
            }
            else if (Extended.IndexOf(letter) is >= 0 and var index)
            {
                septets.AddRange([Escape, ExtendedCodes[index]]);
            }
            else
            {
                return null;
            }
        }

        return [.. septets];
    }

    public static string Decode(ReadOnlySpan<byte> septets)
    {
        var text = new StringBuilder(septets.Length);
        var isEscaped = false;
        foreach (var code in septets)
        {
            // §6.2.1.1: an unknown extension shows as the basic character. An eighth bit means that the sender meant Latin-1.
            if (code != Escape)
            {
                var index = isEscaped ? ExtendedCodes.IndexOf(code) : -1;
                text.Append(index >= 0 ? Extended[index] : code < Basic.Length ? Basic[code] : (char)code);
            }

            isEscaped = code == Escape;
        }

        return text.ToString();
    }

    /// <summary>Spreads septets that were packed eight to seven octets (§6.1.2.1.1).</summary>
    public static byte[] Unpack(ReadOnlySpan<byte> packed)
    {
        var septets = new byte[packed.Length * 8 / 7];
        for (var index = 0; index < septets.Length; index++)
        {
            var (octet, shift) = Math.DivRem(index * 7, 8);
            var pair = packed[octet] | (octet + 1 < packed.Length ? packed[octet + 1] << 8 : 0);
            septets[index] = (byte)((pair >> shift) & 0x7F);
        }

        return septets;
    }
}
