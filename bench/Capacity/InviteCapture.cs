using System.Buffers.Binary;
using System.Net;
using System.Text;

namespace Ng911.Bench;

/// <summary>
/// Times INVITEs from one UDP port on loopback to another, by the kernel's clock: SIPp's own moves in steps of 4 ms.
/// tcpdump needs the right to capture.
/// </summary>
internal sealed class InviteCapture(IPEndPoint entrance, IPEndPoint exit) : IDisposable
{
    private const int FileHeader = 24;
    private const int RecordHeader = 16;

    // After the Ethernet and IPv4 headers, and the source port.
    private const int DestinationPortAt = 14 + 20 + 2;

    private readonly Scratch _folder = new();
    private ChildProcess? _tcpdump;

    private string CaptureFile => _folder.PathOf("invites.pcap");

    public async Task StartAsync()
    {
        var filter = $"udp and (dst port {entrance.Port} or dst port {exit.Port}) "
            + $"and udp[8:4] = 0x{Convert.ToHexString("INVI"u8)}";
        _tcpdump = new ChildProcess(
            "tcpdump", ["-i", "lo", "-B", "32768", "-Z", Environment.UserName, "-w", CaptureFile, filter]);
        await Eventually.True(() => _tcpdump.HasExited
            ? throw new IOException(_tcpdump.Errors)
            : _tcpdump.Errors.Contains("listening on", StringComparison.Ordinal));
    }

    /// <returns>For each call seen at both ports, the milliseconds between its first INVITEs there, in order of length.</returns>
    public async Task<List<double>> StopAsync()
    {
        // The kernel hands over its last packets within a second.
        await Task.Delay(TimeSpan.FromSeconds(1.5));
        await ChildProcess.SignalAsync("INT", _tcpdump!.Id);
        await _tcpdump.ExitAsync();
        return
        [
            .. Packets(await File.ReadAllBytesAsync(CaptureFile))
                .DistinctBy(packet => (packet.CallId, packet.Port))
                .GroupBy(packet => packet.CallId)
                .Where(call => call.Count() == 2)
                .Select(call => (call.Last().Microseconds - call.First().Microseconds) / 1000.0)
                .Order(),
        ];
    }

    public void Dispose()
    {
        _tcpdump?.Dispose();
        _folder.Dispose();
    }

    private static IEnumerable<(long Microseconds, int Port, string CallId)> Packets(byte[] pcap)
    {
        for (var at = FileHeader; at < pcap.Length;)
        {
            var microseconds = (BitConverter.ToUInt32(pcap, at) * 1_000_000L) + BitConverter.ToUInt32(pcap, at + 4);
            var packet = pcap.AsSpan(at + RecordHeader, BitConverter.ToInt32(pcap, at + 8));
            var callId = packet[packet.IndexOf("Call-ID:"u8)..];
            at += RecordHeader + packet.Length;
            yield return (
                microseconds,
                BinaryPrimitives.ReadUInt16BigEndian(packet[DestinationPortAt..]),
                Encoding.ASCII.GetString(callId[..callId.IndexOf((byte)'\r')]));
        }
    }
}
