namespace Ng911.Media.Tests;

/// <summary>Runs SRTP on byte arrays. An empty result means that the packet was rejected.</summary>
internal static class SrtpBytes
{
    private const int MaxOverhead = 200;

    public static SrtpKey Key(byte fill, long? lifetime = null) =>
        new(SrtpSuite.AesCm128HmacSha1Tag80, [.. Enumerable.Repeat(fill, 30)], lifetime: lifetime);

    public static byte[] Protect(this SrtpSender sender, byte[] packet, bool isRtcp = false)
    {
        byte[] buffer = [.. packet, .. new byte[MaxOverhead]];
        return [.. isRtcp ? sender.ProtectRtcp(buffer, packet.Length) : sender.ProtectRtp(buffer, packet.Length)];
    }

    public static byte[] Open(this SrtpReceiver receiver, byte[] datagram, bool isRtcp = false) =>
        [.. isRtcp ? receiver.UnprotectRtcp(datagram.ToArray()) : receiver.UnprotectRtp(datagram.ToArray())];
}
