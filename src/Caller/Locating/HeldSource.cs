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

        // RFC 6881, ED-23: first the quick answer, which is good enough to route by, and then the best.
        for (var (round, hasAnswered) = (0, false); ; round++)
        {
            var purpose = round == 0 ? HeldPurpose.Routing : HeldPurpose.Dispatch;
            var answer = await client.QueryAsync(server, device, purpose, Limit).WaitAsync(cancellation);
            if (ConveyedLocation.Of(answer.Places).Combined is { } place)
            {
                hasAnswered = true;
                found(place);
            }
            else if (round == 1 && !hasAnswered)
            {
                throw new IOException(answer.Fault ?? "it gave no location by value");
            }

            await Task.Delay(round == 0 ? TimeSpan.Zero : Interval, time, cancellation);
        }
    }
}
