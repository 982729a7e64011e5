using System.Text;
using System.Text.Unicode;
using Ng911.SmsGateway.Locating;

namespace Ng911.SmsGateway.Sms;

/// <summary>What an SMSC means by its default alphabet.</summary>
internal enum Alphabet
{
    Gsm,
    Latin1,
}

/// <summary>data_coding (SMPP 3.4 §5.2.19), and the GSM scheme that shows through it (3GPP TS 23.038 §4).</summary>
internal static class DataCoding
{
    public const byte Default = 0;
    public const byte Latin1 = 3;
    public const byte Octets = 4;
    public const byte Ucs2 = 8;

    private const byte Ascii = 1;

    public static string Decode(byte coding, byte[] content, Shifts shifts = default) => coding switch
    {
        _ when IsUcs2(coding) => Ucs2Text.Decode(content),
        _ when IsBinary(coding) => Binary(content),

        // Single-byte text is rarely valid UTF-8 by chance, so valid UTF-8 means that the label is wrong.
        _ when !System.Text.Ascii.IsValid(content) && Utf8.IsValid(content) => Encoding.UTF8.GetString(content),

        // Some SMSCs label GSM text as ASCII. Its accents and @ then appear as control codes, which nobody types.
        Ascii when shifts != default || content.Any(code => code is < 0x20 and not (0x09 or 0x0A or 0x0D)) =>
            GsmAlphabet.Decode(content, shifts),
        Ascii or Latin1 => Encoding.Latin1.GetString(content),
        5 => CodePage(932, content),
        6 => CodePage(28595, content),
        7 => CodePage(28598, content),
        _ => GsmAlphabet.Decode(content, shifts),
    };

    private static bool IsUcs2(byte coding) =>
        coding is Ucs2 or (>= 0xE0 and < 0xF0) || (coding is >= 0x10 and < 0x80 && (coding & 0x0C) == 0x08);

    private static bool IsBinary(byte coding) =>
        coding is 2 or Octets or (> Ucs2 and < 0x10) || (coding is (>= 0x10 and < 0x80) or >= 0xF0 && (coding & 0x04) != 0);

    private static string CodePage(int number, byte[] content) =>
        CodePagesEncodingProvider.Instance.GetEncoding(number)!.GetString(content);

    // A handset may send its location as a data SMS, so that it stays out of the sent folder. That holds packed septets.
    private static string Binary(byte[] content) =>
        GsmAlphabet.Decode(GsmAlphabet.Unpack(content)) is var unpacked && AdvancedMobileLocation.IsReport(unpacked)
            ? unpacked.TrimEnd('@', '\r')
            : (Utf8.IsValid(content) ? Encoding.UTF8 : Encoding.Latin1).GetString(content);
}
