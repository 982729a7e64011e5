using Ng911.Location;
using Ng911.Rescue.Aprs;

namespace Ng911.Rescue.Tests;

/// <summary>A Gilbert-Elliott channel: in coverage or in shadow. All four are chances for one transmission.</summary>
internal sealed record BurstChannel(double EnterShadow, double LeaveShadow, double LossInCoverage, double LossInShadow);

/// <param name="Recovered">Transmissions that were lost, and whose point came with a later one.</param>
/// <param name="TurnPoints">Points that arrived and never had a transmission of their own.</param>
internal sealed record RecoveryCounts(int Sent, int Received, int Recovered, int TurnPoints)
{
    public double ShareOfLost => Sent == Received ? 0 : (double)Recovered / (Sent - Received);

    /// <summary>The paper's measure: how much of the received trail came piggybacked.</summary>
    public double ShareOfTrail => Received == 0 ? 0 : (double)(Recovered + TurnPoints) / (Received + Recovered + TurnPoints);
}

/// <summary>Sends a walker's packets through a lossy channel and the real decoder, and counts what arrives.</summary>
internal static class BurstLoss
{
    private const int StepSeconds = 5;
    private const double StepDegrees = 1.2 * StepSeconds / 111_195;
    private const double StepsBetweenTurns = 36;
    private static readonly DateTimeOffset Start = new(2025, 6, 1, 8, 0, 0, TimeSpan.Zero);

    public static RecoveryCounts Simulate(BurstChannel channel, int transmissions, int seed)
    {
        // The walk has its own random numbers, so that one seed gives every channel the same packets.
        var random = new Random(seed);
        var packets = Walk(new Random(random.Next())).Take(transmissions);
        HashSet<DateTimeOffset> sent = [], received = [], piggybacked = [];
        var inShadow = false;
        foreach (var (time, line) in packets)
        {
            sent.Add(time);
            inShadow = random.NextDouble() < (inShadow ? 1 - channel.LeaveShadow : channel.EnterShadow);
            if (random.NextDouble() < (inShadow ? channel.LossInShadow : channel.LossInCoverage))
            {
                continue;
            }

            foreach (var point in AprsDecoder.Decode(AprsPacket.Parse(line).Packet!, time).Report!.Points)
            {
                (point.Recovered ? piggybacked : received).Add(point.Time);
            }
        }

        piggybacked.ExceptWith(received);
        var recovered = piggybacked.Count(sent.Contains);
        return new RecoveryCounts(sent.Count, received.Count, recovered, piggybacked.Count - recovered);
    }

    private static IEnumerable<(DateTimeOffset Time, string Line)> Walk(Random random)
    {
        var tracker = new SimulatedTracker("N0CALL-7");
        var position = new Position(66.31, 14.14);
        var bearing = 0.0;
        for (var time = Start; ; time = time.AddSeconds(StepSeconds))
        {
            if (tracker.Move(time, position) is { } line)
            {
                yield return (time, line);
            }

            bearing += random.NextDouble() < 1 / StepsBetweenTurns ? (random.NextDouble() * 240) - 120 : 0;
            var (east, north) = double.SinCosPi(bearing / 180);
            position = new Position(
                position.Latitude + (north * StepDegrees),
                position.Longitude + (east * StepDegrees / double.CosPi(position.Latitude / 180)));
        }
    }
}
