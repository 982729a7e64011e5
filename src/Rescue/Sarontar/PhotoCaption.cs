using Ng911.Location;

namespace Ng911.Rescue.Sarontar;

/// <summary>
/// When, where and what of a photo. §5.3.2.1 hides it in the file itself, highest bit first, in the lowest bit of each
/// byte from offset 100 on. The bits that it replaces are gone for good.
/// </summary>
internal sealed record PhotoCaption(
    DateTime LocalTime, Position? Position, double ElevationMetres, int CourseDegrees, string Text)
{
    private const int FirstByte = 100;
    private const int MinLength = 61;
    private const int MaxLength = 999;
    private const int MaxFileBytes = 999_999;

    /// <summary>The caption and the file's size according to it, or null if the file has none.</summary>
    public static (PhotoCaption Caption, int FileBytes)? Find(byte[] file)
    {
        var hidden = file.Skip(FirstByte).Chunk(8).Take(MaxLength)
            .Where(bits => bits.Length == 8)
            .Select(bits => (byte)bits.Aggregate(0, (sum, bit) => (sum << 1) | (bit & 1)))
            .ToArray();
        var start = new FieldReader(hidden);
        var length = start.Integer("MSG", MinLength, hidden.Length);
        if (start.Fault is not null)
        {
            return null;
        }

        // Table 5.6
        var fields = new FieldReader(hidden.AsSpan(0, length));
        fields.Next();
        fields.Integer("PLD", 1, Envelope.MaxBytes);
        var fileBytes = fields.Integer("FSIZE", 1, MaxFileBytes);
        var time = fields.Time($"{fields.Next()} {fields.Next()}");
        var caption = new PhotoCaption(
            time, fields.Fix(), fields.Elevation(), fields.Integer("COG", 0, 360) % 360, fields.Text());
        return fields.Fault is null ? (caption, fileBytes) : null;
    }

    public bool Fits(int fileBytes) =>
        fileBytes <= MaxFileBytes && Encoded(0, 0).Length is <= MaxLength and var length
        && FirstByte + (8 * length) <= fileBytes;

    public void Hide(byte[] file, int payloadBytes)
    {
        var hidden = Encoded(payloadBytes, file.Length);
        for (var bit = 0; bit < 8 * hidden.Length; bit++)
        {
            file[FirstByte + bit] = (byte)((file[FirstByte + bit] & ~1) | ((hidden[bit / 8] >> (7 - (bit % 8))) & 1));
        }
    }

    private byte[] Encoded(int payloadBytes, int fileBytes)
    {
        // The table's 61 bytes leave no room for a comma before an empty text.
        var text = Text is "" ? "" : $",{FieldWriter.Text(Text)}";
        byte[] fields =
        [
            .. FieldWriter.Bytes($",{payloadBytes:0000},{fileBytes:000000},{LocalTime:yyyyMMdd},{LocalTime:HHmmss}"),
            .. FieldWriter.Bytes($",{FieldWriter.Place(Position)},{ElevationMetres:0000.0},{CourseDegrees:000}{text}"),
        ];
        return [.. FieldWriter.Bytes($"{fields.Length + 3:000}"), .. fields];
    }
}
