namespace Ng911.SmsGateway.Sms;

/// <summary>A national language identifier (3GPP TS 23.038 §6.2.1.2.4).</summary>
internal enum Language : byte
{
    Default,
    Turkish,
    Spanish,
    Portuguese,
    Bengali,
    Gujarati,
    Hindi,
    Kannada,
    Malayalam,
    Oriya,
    Punjabi,
    Tamil,
    Telugu,
    Urdu,
}

/// <summary>The tables that a message's header names (3GPP TS 23.040 §9.2.3.24.15 and .16).</summary>
/// <param name="Locking">Replaces the default alphabet.</param>
/// <param name="Single">Replaces the extension table, which an escape selects for one character.</param>
internal readonly record struct Shifts(Language Locking, Language Single);

/// <summary>The GSM alphabet's tables (3GPP TS 23.038 §6.2.1 and Annex A), each as 128 characters.</summary>
/// <remarks>
/// Each is written as its differences from another table. <c>03=0985-098B</c> means that the codes from 0x03 on stand for
/// U+0985 to U+098B.
/// </remarks>
internal static class NationalTables
{
    /// <summary>Stands at a code that has no character.</summary>
    public const char None = '\0';

    private const string Basic =
        "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\0ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
        + "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";

    private static readonly string Empty = new(None, 128);
    private static readonly string Extension = Table(Empty, "0A=\f 14=^ 28={ 29=} 2F=\\ 3C=[ 3D=~ 3E=] 40=| 65=€");

    // What the tables of the South Asian languages have in common.
    private static readonly string AsianBasic =
        Table(Empty, "0A=\n 0D=\r 20=0020-0021 28=) 29=( 2C=, 2E=. 30=0030-003B 3F=? 61=0061-007A");

    private static readonly string AsianExtension = Table(
        Extension,
        "00=@ 01=£ 02=$ 03=¥ 04=¿ 05=\" 06=¤ 07=0025-0027 0B=* 0C=+ 0E=- 0F=/ 10=003C-003E "
        + "13=¡ 15=¡ 16=_ 17=# 18=* 41=0041-005A");

    // Spanish has no locking table.
    private static readonly Dictionary<Language, string> LockingTables = new()
    {
        [Language.Turkish] = Table(Basic, "04=€ 07=ı 0B=Ğ 0C=ğ 1C=Ş 1D=ş 40=İ 60=ç"),
        [Language.Portuguese] = Table(
            Basic,
            "04=ê 06=ú 07=í 08=ó 09=ç 0B=Ô 0C=ô 0E=Á 0F=á 12=ª 13=Ç 14=À 15=∞ 16=^ 17=\\ 18=€ 19=Ó 1A=| 1C=Â 1D=â 1E=Ê "
            + "24=º 40=Í 5B=Ã 5C=Õ 5D=Ú 60=~ 7B=ã 7C=õ 7D=`"),
        [Language.Bengali] = Table(
            AsianBasic,
            "00=0981-0983 03=0985-098B 0B=098C 0F=098F-0990 13=0993-099A 1C=099B-099E 22=099F-09A4 2A=09A5-09A6 2D=09A7 "
            + "2F=09A8 3D=09AA-09AB 40=09AC-09B0 46=09B2 4A=09B6-09B9 4E=09BC-09C4 59=09C7-09C8 5D=09CB-09CE 7B=09D7 "
            + "7C=09DC-09DD 7E=09F0-09F1"),
        [Language.Gujarati] = Table(
            AsianBasic,
            "00=0A81-0A83 03=0A85-0A8B 0B=0A8C-0A8D 0F=0A8F-0A91 13=0A93-0A9A 1C=0A9B-0A9E 22=0A9F-0AA4 2A=0AA5-0AA6 "
            + "2D=0AA7 2F=0AA8 3D=0AAA-0AAB 40=0AAC-0AB0 46=0AB2-0AB3 49=0AB5-0AB9 4E=0ABC-0AC5 59=0AC7-0AC9 5D=0ACB-0ACD "
            + "60=0AD0 7B=0AE0-0AE3 7F=0AF1"),
        [Language.Hindi] = Table(
            AsianBasic,
            "00=0901-0903 03=0905-090B 0B=090C-090D 0E=090E-091A 1C=091B-091E 22=091F-0924 2A=0925-0926 2D=0927 2F=0928 "
            + "3C=0929-092B 40=092C-0939 4E=093C-094D 60=0950 7B=0972 7C=097B-097C 7E=097E-097F"),
        [Language.Kannada] = Table(
            AsianBasic,
            "01=0C82-0C83 03=0C85-0C8B 0B=0C8C 0E=0C8E-0C90 12=0C92-0C9A 1C=0C9B-0C9E 22=0C9F-0CA4 2A=0CA5-0CA6 2D=0CA7 "
            + "2F=0CA8 3D=0CAA-0CAB 40=0CAC-0CB3 49=0CB5-0CB9 4E=0CBC-0CC4 58=0CC6-0CC8 5C=0CCA-0CCD 60=0CD5 7B=0CD6 "
            + "7C=0CE0-0CE3"),
        [Language.Malayalam] = Table(
            AsianBasic,
            "01=0D02-0D03 03=0D05-0D0B 0B=0D0C 0E=0D0E-0D10 12=0D12-0D1A 1C=0D1B-0D1E 22=0D1F-0D24 2A=0D25-0D26 2D=0D27 "
            + "2F=0D28 3D=0D2A-0D2B 40=0D2C-0D39 4F=0D3D-0D44 58=0D46-0D48 5C=0D4A-0D4D 60=0D57 7B=0D60-0D63 7F=0D79"),
        [Language.Oriya] = Table(
            AsianBasic,
            "00=0B01-0B03 03=0B05-0B0B 0B=0B0C 0F=0B0F-0B10 13=0B13-0B1A 1C=0B1B-0B1E 22=0B1F-0B24 2A=0B25-0B26 2D=0B27 "
            + "2F=0B28 3D=0B2A-0B2B 40=0B2C-0B30 46=0B32-0B33 49=0B35-0B39 4E=0B3C-0B44 59=0B47-0B48 5D=0B4B-0B4D 60=0B56 "
            + "7B=0B57 7C=0B60-0B63"),
        [Language.Punjabi] = Table(
            AsianBasic,
            "00=0A01-0A03 03=0A05-0A0A 0F=0A0F-0A10 13=0A13-0A1A 1C=0A1B-0A1E 22=0A1F-0A24 2A=0A25-0A26 2D=0A27 2F=0A28 "
            + "3D=0A2A-0A2B 40=0A2C-0A30 46=0A32-0A33 49=0A35-0A36 4C=0A38-0A39 4E=0A3C 50=0A3E-0A42 59=0A47-0A48 "
            + "5D=0A4B-0A4D 60=0A51 7B=0A70-0A74"),
        [Language.Tamil] = Table(
            AsianBasic,
            "01=0B82-0B83 03=0B85-0B8A 0E=0B8E-0B90 12=0B92-0B95 19=0B99-0B9A 1D=0B9C 1F=0B9E 22=0B9F 26=0BA3-0BA4 "
            + "2F=0BA8 3C=0BA9-0BAA 42=0BAE-0BB9 50=0BBE-0BC2 58=0BC6-0BC8 5C=0BCA-0BCD 60=0BD0 7B=0BD7 7C=0BF0-0BF2 "
            + "7F=0BF9"),
        [Language.Telugu] = Table(
            AsianBasic,
            "00=0C01-0C03 03=0C05-0C0B 0B=0C0C 0E=0C0E-0C10 12=0C12-0C1A 1C=0C1B-0C1E 22=0C1F-0C24 2A=0C25-0C26 2D=0C27 "
            + "2F=0C28 3D=0C2A-0C2B 40=0C2C-0C33 49=0C35-0C39 4F=0C3D-0C44 58=0C46-0C48 5C=0C4A-0C4D 60=0C55 7B=0C56 "
            + "7C=0C60-0C63"),
        [Language.Urdu] = Table(
            AsianBasic,
            "00=0627 01=0622 02=0628 03=067B 04=0680 05=067E 06=06A6 07=062A 08=06C2 09=067F 0B=0679 0C=067D 0E=067A "
            + "0F=067C 10=062B-062C 12=0681 13=0684 14=0683 15=0685-0687 18=062D-062F 1C=068C 1D=0688-068A 22=068F 23=068D "
            + "24=0630-0631 26=0691 27=0693 2A=0699 2B=0632 2D=0696 2F=0698 3C=069A 3D=0633-0634 40=0635-0639 45=0641-0642 "
            + "47=06A9-06AB 4A=06AF 4B=06B3 4C=06B1 4D=0644-0646 50=06BA-06BC 53=0648 54=06C4 55=06D5 56=06C1 57=06BE "
            + "58=0621 59=06CC 5A=06D0 5B=06D2 5C=064D 5D=0650 5E=064F 5F=0657 60=0654 7B=0655 7C=0651 7D=0653 7E=0656 "
            + "7F=0670"),
    };

    private static readonly Dictionary<Language, string> SingleTables = new()
    {
        [Language.Turkish] = Table(Extension, "47=Ğ 49=İ 53=Ş 63=ç 67=ğ 69=ı 73=ş"),
        [Language.Spanish] = Table(Extension, "09=ç 41=Á 49=Í 4F=Ó 55=Ú 61=á 69=í 6F=ó 75=ú"),
        [Language.Portuguese] = Table(
            Extension,
            "05=ê 09=ç 0B=Ô 0C=ô 0E=Á 0F=á 12=Φ 13=Γ 15=Ω 16=Π 17=Ψ 18=Σ 19=Θ 1F=Ê 41=À 49=Í 4F=Ó 55=Ú 5B=Ã 5C=Õ "
            + "61=Â 69=í 6F=ó 75=ú 7B=ã 7C=õ 7F=â"),
        [Language.Bengali] = Table(
            AsianExtension,
            "19=09E6-09E7 1C=09E8-09EF 24=09DF-09E2 2A=09E3 2B=09F2-09F5 30=09F6-09FA"),
        [Language.Gujarati] = Table(
            AsianExtension,
            "19=0964-0965 1C=0AE6-0AEF"),
        [Language.Hindi] = Table(
            AsianExtension,
            "19=0964-0965 1C=0966-096F 26=0951-0952 2A=0953-0954 2C=0958-095A 30=095B-0963 39=0970-0971"),
        [Language.Kannada] = Table(
            AsianExtension,
            "19=0964-0965 1C=0CE6-0CEF 26=0CDE 27=0CF1 2A=0CF2"),
        [Language.Malayalam] = Table(
            AsianExtension,
            "19=0964-0965 1C=0D66-0D71 2A=0D72-0D75 2E=0D7A 30=0D7B-0D7F"),
        [Language.Oriya] = Table(
            AsianExtension,
            "19=0964-0965 1C=0B66-0B6F 26=0B5C-0B5D 2A=0B5F 2B=0B70-0B71"),
        [Language.Punjabi] = Table(
            AsianExtension,
            "19=0964-0965 1C=0A66-0A6F 26=0A59-0A5A 2A=0A5B-0A5C 2C=0A5E 2D=0A75"),
        [Language.Tamil] = Table(
            AsianExtension,
            "19=0964-0965 1C=0BE6-0BEF 26=0BF3-0BF4 2A=0BF5-0BF8 2E=0BFA"),
        [Language.Telugu] = Table(
            AsianExtension,
            "1C=0C66-0C6F 26=0C58-0C59 2A=0C78-0C7C 30=0C7D-0C7F"),
        [Language.Urdu] = Table(
            AsianExtension,
            "19=0600-0601 1C=06F0-06F9 26=060C-060D 2A=060E-0612 30=0613-0614 32=061B 33=061F 34=0640 35=0652 36=0658 "
            + "37=066B-066C 39=0672-0673 3B=06CD 3F=06D4"),
    };

    /// <summary>§6.2.1.2.5: a language that has no table is ignored.</summary>
    public static string Locking(Language language) => LockingTables.GetValueOrDefault(language, Basic);

    public static string Single(Language language) => SingleTables.GetValueOrDefault(language, Extension);

    private static string Table(string basis, string differences)
    {
        var table = basis.ToCharArray();
        foreach (var entry in differences.Split(' '))
        {
            var (code, value) = (Convert.ToInt32(entry[..2], 16), entry[3..]);
            var first = value.Length == 1 ? value[0] : Convert.ToInt32(value[..4], 16);
            var last = value.Length == 1 ? first : Convert.ToInt32(value[^4..], 16);
            for (var letter = first; letter <= last; letter++)
            {
                table[code++] = (char)letter;
            }
        }

        return new string(table);
    }
}
