namespace Ng911.Indoor;

public enum Activity
{
    Standing,

    /// <summary>On the level. The landings between flights belong to <see cref="Stairs"/>.</summary>
    Walking,
    Elevator,
    Stairs,
    Escalator,
}

/// <summary>A stretch of one activity.</summary>
/// <param name="Rise">The metres gained as measured, before any rounding to a floor; negative going down.</param>
/// <param name="Floor">The floor at its end.</param>
public sealed record Segment(Activity Activity, TimeSpan Start, TimeSpan End, double Rise, int Floor);
