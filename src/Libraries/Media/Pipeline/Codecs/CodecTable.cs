using static Ng911.Media.MediaKind;

namespace Ng911.Media;

/// <summary>The formats that we support, in the order we offer them. Both SDP and the pipeline read this one table.</summary>
internal sealed class CodecTable(IReadOnlyList<CodecDefinition> rows)
{
    public static CodecTable Default { get; } = new(
    [
        new(Audio, 0, "PCMU", 8000, Codec.Pcmu) { Create = _ => G711Codec.MuLaw },
        new(Audio, 8, "PCMA", 8000, Codec.Pcma) { Create = _ => G711Codec.ALaw },
        new(Audio, 9, "G722", 8000, Codec.G722) { Create = _ => new G722Codec() },
        new(Audio, 111, "opus", 48000, Codec.Opus)
        {
            Channels = 2, Parameters = "useinbandfec=1", Create = OpusCodec.Create, WarmUp = OpusCodec.WarmUp,
        },
        new(Audio, 101, "telephone-event", 8000, Codec.TelephoneEvent) { Parameters = "0-15" },
        new(Audio, 110, "telephone-event", 48000, Codec.TelephoneEvent) { Parameters = "0-15" },
        new(Text, 100, "red", 1000, Codec.Red) { Parameters = "98/98/98" },
        new(Text, 98, "t140", 1000, Codec.T140),
        new(Video, 96, "H264", 90000, Codec.H264),
        new(Video, 97, "VP8", 90000, Codec.Vp8),
    ]);

    public IReadOnlyList<CodecDefinition> Rows => rows;

    /// <summary>The row of a negotiated format, or null if the table has none.</summary>
    public CodecDefinition? Find(PayloadFormat format) => format.Codec == Codec.Other
        ? rows.FirstOrDefault(row => row.HasEncoding(format.Encoding))
        : rows.FirstOrDefault(row => row.Codec == format.Codec);

    /// <summary>Turns an SDP format into a <see cref="PayloadFormat"/>. Its encoding must be in the table.</summary>
    public PayloadFormat FormatOf(int payloadType, string encoding, int clockRate)
    {
        var definition = rows.First(row => row.HasEncoding(encoding));
        return new PayloadFormat(payloadType, definition.Codec, clockRate) { Encoding = definition.Encoding };
    }
}
