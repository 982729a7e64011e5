using Ng911.Location;

namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>A detection with its key and its message worked out once.</summary>
/// <param name="Message">Null also when the message is too damaged to identify a beacon.</param>
internal sealed record Curve(Detection Detection, string Key, BeaconMessage? Message)
{
    /// <summary>A low satellite crosses the sky in about a quarter of an hour, and is back in a hundred minutes.</summary>
    public static readonly TimeSpan PassLength = TimeSpan.FromMinutes(20);

    public DateTimeOffset Time => Detection.Time;

    /// <summary>A self-test is kept apart from the same beacon's distress, so that it can never hide it.</summary>
    public (string? HexId, bool IsTest) Identity => (Message?.HexId, Message?.IsTest ?? false);

    public (string? Satellite, string? Name) Pass { get; } =
        (Detection.Satellite?.ToUpperInvariant(), Detection.Pass?.ToUpperInvariant());

    public Position[] Positions { get; } = [.. new[] { Detection.Position, Detection.Mirror }.OfType<Position>()];

    public static Curve Of(Detection detection)
    {
        var message = detection.Hex is null ? null : BeaconMessage.Decode(detection.Hex).Message;
        return new Curve(detection, detection.Key, message is { IsReliable: true } ? message : null);
    }

    public bool SharesPassWith(Curve other) => (Time - other.Time).Duration() <= PassLength && Pass == other.Pass;
}

/// <summary>The curves of one transmitter in one pass (§3.2.1).</summary>
/// <param name="Curves">The strongest first.</param>
internal sealed record Cluster(IReadOnlyList<Curve> Curves, SignalType Signal)
{
    /// <summary>§3.2.2: the strongest curve is assumed to be the carrier, and represents the cluster.</summary>
    public Curve Carrier { get; } = Curves.FirstOrDefault(curve => curve.Detection.Position is not null) ?? Curves[0];

    public DateTimeOffset Start { get; } = Curves.Min(curve => curve.Time);

    public DateTimeOffset End { get; } = Curves.Max(curve => curve.Time);

    public Spectrum Spectrum { get; } = new(Curves);

    public Grade Grade => Carrier.Detection.Position is null ? Grade.Poor : Grading.GradeOf(Carrier.Detection);
}
