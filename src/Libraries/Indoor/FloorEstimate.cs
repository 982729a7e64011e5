namespace Ng911.Indoor;

public enum BarometerVerdict
{
    Absent,
    Agrees,

    /// <summary>It contradicts the motion sensors, as it does in a stairwell that a fire crew has pressurised.</summary>
    SetAside,
}

/// <summary>Where the phone probably is. It is an estimate, and must be shown as one.</summary>
/// <param name="Floor">The nearest floor, counted without gaps.</param>
/// <param name="Label">What the building calls that floor.</param>
/// <param name="HeightChange">Metres above the anchor, or above the start where there is none.</param>
/// <param name="Uncertainty">Metres either way of that floor, meant to hold the truth 19 times in 20.</param>
/// <param name="Anchor">The latest anchor, from which the floor is counted.</param>
public sealed record FloorEstimate(
    int Floor, string Label, double HeightChange, double Uncertainty, Anchor? Anchor, BarometerVerdict Barometer)
{
    /// <summary>Nothing has said where the journey began, so the floor is counted from an assumed floor 1.</summary>
    public bool IsRelative => Anchor is null;
}
