using System.Net.Sockets;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>A satellite receiver's NMEA sentences.</summary>
public sealed class GpsSource : LocationSource
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);

    private readonly Func<CancellationToken, Task<Stream>> _open;
    private readonly double _speed;

    private GpsSource(Func<CancellationToken, Task<Stream>> open, double speed) => (_open, _speed) = (open, speed);

    public override string Name => "GPS";

    /// <summary>
    /// A serial device, or a file, which is played at the pace of its own times multiplied by <paramref name="speed"/>.
    /// </summary>
    public static GpsSource At(string path, double speed = 1) => new(
        cancellation =>
            Task.Run<Stream>(() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), cancellation),
        speed);

    public static GpsSource Gpsd(string host, int port) => new(
        async cancellation =>
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(host, port, cancellation);
            await socket.SendAsync("?WATCH={\"enable\":true,\"nmea\":true}\n"u8.ToArray(), cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        },
        1);

    public override async Task RunAsync(Action<Place> found, TimeProvider time, CancellationToken cancellation)
    {
        var stream = await _open(cancellation);
        using var reader = new StreamReader(stream);
        var (nmea, hasFix) = (new Nmea(), false);
        while (await reader.ReadLineAsync(cancellation) is { } line)
        {
            var before = nmea.Time;
            if (nmea.Read(line) is not { } place)
            {
                continue;
            }

            if (stream.CanSeek && nmea.Time - before is { Ticks: > 0 } pause)
            {
                await Task.Delay((pause < LongestPause ? pause : LongestPause) / _speed, time, cancellation);
            }

            hasFix = true;
            found(place with { Timestamp = time.GetUtcNow() });
        }

        if (!hasFix)
        {
            throw new IOException("there was no GGA or RMC sentence with a fix and a right checksum");
        }
    }
}
