using System.Text;

namespace Ng911.SmsGateway.Sms;

/// <summary>Which part of a concatenated message this is, counting from one.</summary>
internal readonly record struct PartOf(int Reference, int Total, int Number)
{
    /// <summary>3GPP TS 23.040 §9.2.3.24.1: a part numbered outside its message counts as a message of its own.</summary>
    public static PartOf? IfValid(int reference, int total, int number) =>
        total > 1 && number >= 1 && number <= total ? new PartOf(reference, total, number) : null;
}

/// <summary>What one SMS holds (3GPP TS 23.040 §9.2.3.24).</summary>
internal sealed record UserData(byte Coding, byte[] Content, PartOf? Part = null)
{
    private const byte ShortReference = 0x00;
    private const byte LongReference = 0x08;
    private const byte SingleShift = 0x24;
    private const byte LockingShift = 0x25;

    public Shifts Shifts { get; init; }

    public string Text => DataCoding.Decode(Coding, Content, Shifts);

    /// <summary>Reads octets that start with a user data header. If that cannot be right, they are all content.</summary>
    public static UserData WithHeader(byte coding, byte[] octets)
    {
        if (octets.Length == 0 || octets[0] >= octets.Length)
        {
            return new UserData(coding, octets);
        }

        PartOf? part = null;
        Shifts shifts = default;
        var header = octets.AsSpan(1, octets[0]);
        while (header is [_, var length, .. var rest] && length <= rest.Length)
        {
            part = header switch
            {
                [ShortReference, 3, var reference, var total, var number, ..] => PartOf.IfValid(reference, total, number),
                [LongReference, 4, var high, var low, var total, var number, ..] =>
                    PartOf.IfValid((high << 8) | low, total, number),
                _ => part,
            };
            shifts = header switch
            {
                [SingleShift, 1, var language, ..] => shifts with { Single = (Language)language },
                [LockingShift, 1, var language, ..] => shifts with { Locking = (Language)language },
                _ => shifts,
            };
            header = rest[length..];
        }

        return new UserData(coding, octets[(octets[0] + 1)..], part) { Shifts = shifts };
    }

    /// <summary>A text as the fewest messages that carry it unchanged.</summary>
    public static IReadOnlyList<UserData> Of(string text, Alphabet usual, byte reference)
    {
        // An SMS holds 140 octets, of which the header of a part takes six. Whatever the SMSC takes, GSM goes on the air.
        var septets = GsmAlphabet.Encode(text);
        var isNarrow = septets is not null && (usual == Alphabet.Gsm || text.All(letter => letter <= 0xFF));
        var pieces = isNarrow
            ? Segmenter.Split(text, septets!.Length <= 160 ? 160 : 153, rune => GsmAlphabet.Encode(rune.ToString())!.Length)
            : Segmenter.Split(text, text.Length <= 70 ? 70 : 67);
        byte[] Encode(string piece) => !isNarrow ? Encoding.BigEndianUnicode.GetBytes(piece)
            : usual == Alphabet.Gsm ? GsmAlphabet.Encode(piece)!
            : Encoding.Latin1.GetBytes(piece);
        return
        [
            .. pieces.Select((piece, index) => new UserData(
                isNarrow ? DataCoding.Default : DataCoding.Ucs2,
                Encode(piece),
                PartOf.IfValid(reference, pieces.Count, index + 1))),
        ];
    }

    /// <summary>The content, after a header if it is a part.</summary>
    public byte[] ToOctets() => Part is { } part
        ? [5, ShortReference, 3, (byte)part.Reference, (byte)part.Total, (byte)part.Number, .. Content]
        : Content;
}
