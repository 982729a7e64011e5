using Ng911.Emergency;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>Asks a location server (RFC 5985), and again each half minute.</summary>
/// <param name="device">The URI by which the server knows us, or null if it goes by our address.</param>
public sealed class HeldSource(Uri server, string? device) : LocationSource
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    public override string Name => "HELD";

    public override async Task RunAsync(Action<Place> found, TimeProvider time, CancellationToken cancellation)
    {
        using var client = new HeldClient(time);
        for (var isFirst = true; ; isFirst = false)
        {
            var answer = await client.QueryAsync(server, device, HeldPurpose.Dispatch, Limit).WaitAsync(cancellation);
            if (ConveyedLocation.Of(answer.Places).Combined is { } place)
            {
                found(place);
            }
            else if (isFirst)
            {
                throw new IOException(answer.Fault ?? "it gave no location by value");
            }

            await Task.Delay(Interval, time, cancellation);
        }
    }
}
