using System.Text;

namespace Ng911.SmsGateway.Sms;

/// <summary>The GSM 7-bit alphabet (3GPP TS 23.038 §6.2.1), one septet to an octet.</summary>
internal static class GsmAlphabet
{
    private const byte Escape = 0x1B;

    /// <summary>In the default tables. Null if the text has a character that they lack.</summary>
    public static byte[]? Encode(string text)
    {
        var (basic, extension) = (NationalTables.Locking(Language.Default), NationalTables.Single(Language.Default));
        List<byte> septets = [];
        foreach (var letter in text)
        {
            var (code, extended) = (basic.IndexOf(letter), extension.IndexOf(letter));
            if (letter == NationalTables.None || (code < 0 && extended < 0))
            {
                return null;
            }

            septets.AddRange(code >= 0 ? [(byte)code] : [Escape, (byte)extended]);
        }

        return [.. septets];
    }

    public static string Decode(ReadOnlySpan<byte> septets, Shifts shifts = default)
    {
        var (basic, extension) = (NationalTables.Locking(shifts.Locking), NationalTables.Single(shifts.Single));
        var text = new StringBuilder(septets.Length);
        var isEscaped = false;
        foreach (var code in septets)
        {
            if (code >= basic.Length)
            {
                // An eighth bit means that the sender meant Latin-1.
                text.Append((char)code);
            }
            else if (code != Escape)
            {
                // §6.2.1.1: an unknown extension shows as the basic character.
                var letter = isEscaped && extension[code] != NationalTables.None ? extension[code] : basic[code];
                text.Append(letter == NationalTables.None ? ' ' : letter);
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
