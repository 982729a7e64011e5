using System.Text.RegularExpressions;

namespace Ng911.Rescue.Aprs;

internal readonly record struct PacketResult(AprsPacket? Packet, string? Fault = null);

/// <summary>A packet as heard. Each character of the information field is one byte, since Mic-E is not text.</summary>
internal sealed partial record AprsPacket(string Source, string Destination, string Path, string Information)
{
    /// <summary>Reads the TNC2 form, <c>SOURCE&gt;DESTINATION,PATH:information</c>.</summary>
    public static PacketResult Parse(string line)
    {
        var header = Header().Match(line);
        if (!header.Success)
        {
            return new(null, "The header is not SOURCE>DESTINATION,PATH:");
        }

        // APRS-IS cuts a packet at its first line end. Cutting here too makes a radio's copy equal to the network's.
        var information = line[header.Length..].Split(['\r', '\n'], 2)[0];
        var source = header.Groups[1].Value.ToUpperInvariant();
        return new(new AprsPacket(source, header.Groups[2].Value, header.Groups[3].Value, information));
    }

    public override string ToString() => $"{Source}>{Destination}{(Path.Length > 0 ? "," : "")}{Path}:{Information}";

    // APRS-IS allows longer names than AX.25 does, and a gateway's IPv6 address in the path as 32 hexadecimal digits.
    [GeneratedRegex(@"^([A-Za-z0-9-]{1,9})>([A-Za-z0-9-]{1,9})(?:,([A-Za-z0-9*,-]{1,200}))?:")]
    private static partial Regex Header();
}
