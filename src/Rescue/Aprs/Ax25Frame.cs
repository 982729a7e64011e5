using System.Text;

namespace Ng911.Rescue.Aprs;

/// <summary>AX.25 UI frames without flags or check sequence, as a TNC hands them over (APRS 1.0.1 ch. 3).</summary>
internal static class Ax25Frame
{
    private const int AddressBytes = 7;
    private const int MaxAddresses = 10;
    private const byte UnnumberedInformation = 0x03;
    private const byte PollBit = 0x10;
    private const byte NoLayer3 = 0xF0;

    /// <summary>Other traffic on the channel gives neither a packet nor a fault.</summary>
    public static PacketResult Read(ReadOnlySpan<byte> frame)
    {
        List<string> addresses = [];
        var lastRepeater = -1;
        for (var last = false; !last; frame = frame[AddressBytes..])
        {
            if (frame.Length <= AddressBytes || addresses.Count == MaxAddresses)
            {
                return new(null, "The address field has no end");
            }

            if (Address(frame) is not { } address)
            {
                return new(null, "An address is not a callsign");
            }

            // In the destination and the source the same bit means command or response.
            lastRepeater = addresses.Count >= 2 && (frame[6] & 0x80) != 0 ? addresses.Count : lastRepeater;
            last = (frame[6] & 1) != 0;
            addresses.Add(address);
        }

        if (addresses.Count < 2)
        {
            return new(null, "The frame has no source address");
        }

        if (frame is not [var control, NoLayer3, .. var information] || (control & ~PollBit) != UnnumberedInformation)
        {
            return default;
        }

        var path = addresses.Select((address, index) => index == lastRepeater ? $",{address}*" : $",{address}").Skip(2);
        return AprsPacket.Parse($"{addresses[1]}>{addresses[0]}{string.Concat(path)}:{Encoding.Latin1.GetString(information)}");
    }

    private static string? Address(ReadOnlySpan<byte> field)
    {
        var callsign = string.Concat(field[..6].ToArray().Select(shifted => (char)(shifted >> 1))).TrimEnd(' ');
        if (callsign.Length == 0 || !callsign.All(char.IsAsciiLetterOrDigit))
        {
            return null;
        }

        var ssid = (field[6] >> 1) & 0x0F;
        return ssid == 0 ? callsign : $"{callsign}-{ssid}";
    }
}
