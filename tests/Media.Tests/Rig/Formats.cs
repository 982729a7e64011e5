namespace Ng911.Media.Tests;

internal static class Formats
{
    public static readonly PayloadFormat Pcmu = new(0, Codec.Pcmu, 8000);
    public static readonly PayloadFormat Pcma = new(8, Codec.Pcma, 8000);
    public static readonly PayloadFormat G722 = new(9, Codec.G722, 8000);
    public static readonly PayloadFormat Opus = new(111, Codec.Opus, 48000);
    public static readonly PayloadFormat Events = new(101, Codec.TelephoneEvent, 8000);
    public static readonly PayloadFormat T140 = new(98, Codec.T140, 1000);
    public static readonly PayloadFormat Red = new(100, Codec.Red, 1000);
    public static readonly PayloadFormat H264 = new(96, Codec.H264, 90000) { Parameters = "packetization-mode=1" };
    public static readonly PayloadFormat Vp8 = new(97, Codec.Vp8, 90000);

    public static PayloadFormat[] All => [Pcmu, Pcma, G722, Opus, Events, Red, T140, H264, Vp8];

    public static PayloadFormat Of(Codec codec) => All.Single(format => format.Codec == codec);
}
