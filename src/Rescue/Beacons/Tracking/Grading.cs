namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>The quality of one Doppler position (§3.2.2 and §4.3).</summary>
internal static class Grading
{
    /// <summary>Table 4.</summary>
    public static char CategoryOf(double stdHz) => stdHz switch
    {
        <= 8 => 'A',
        <= 18 => 'B',
        <= 40 => 'C',
        _ => 'D',
    };

    /// <summary>§4.3 puts a Q of exactly 0.5 in the lower half.</summary>
    public static int QuartileOf(double q) => Math.Clamp((int)Math.Ceiling(4 * q), 1, 4);

    public static int CtaFlagOf(double degrees) => Math.Abs(degrees) switch
    {
        < 2 => -1,
        <= 18 => 0,
        _ => 1,
    };

    /// <summary>Poor is "not good and not mediocre", so a detection that lacks its STD or its Q is poor.</summary>
    public static Grade GradeOf(Detection detection) =>
        (IsFringe: detection.CtaFlag != 0, CategoryOf(detection.StdHz ?? double.PositiveInfinity), detection.Quartile) switch
        {
            (true, 'A', 4) or (false, 'A' or 'B', 3 or 4) => Grade.Good,
            (true, 'A', 3) or (false, 'A' or 'B', 1 or 2) => Grade.Mediocre,
            _ => Grade.Poor,
        };
}
