using Ng911.Rescue.Aprs;

namespace Ng911.Rescue.Tests;

internal static class Heard
{
    public static readonly DateTimeOffset Noon = new(2025, 3, 15, 12, 0, 0, TimeSpan.Zero);

    public static ReportResult Decode(string line, DateTimeOffset? received = null, TimeZoneInfo? zone = null)
    {
        var (packet, fault) = AprsPacket.Parse(line);
        return packet is null ? new(null, fault) : AprsDecoder.Decode(packet, received ?? Noon, zone);
    }

    public static AprsReport Report(string line, DateTimeOffset? received = null, TimeZoneInfo? zone = null)
    {
        var (report, fault) = Decode(line, received, zone);
        Assert.True(report is not null, $"{line}: {fault}");
        return report;
    }
}
