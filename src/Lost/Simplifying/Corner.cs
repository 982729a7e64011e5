using NetTopologySuite.Geometries;

namespace Ng911.Lost.Simplifying;

/// <summary>A vertex in a ring that is being cut down. Going from one to the next, the area is always on the left.</summary>
internal sealed class Corner(Coordinate at, Ring ring)
{
    public Coordinate At => at;

    public Ring Ring => ring;

    public Corner Previous { get; private set; } = null!;

    public Corner Next { get; private set; } = null!;

    public bool IsGone { get; set; }

    /// <summary>The extent of the edge that starts here.</summary>
    public Envelope Edge => new(at, Next.At);

    public void JoinTo(Corner next) => (Next, next.Previous) = (next, this);
}
