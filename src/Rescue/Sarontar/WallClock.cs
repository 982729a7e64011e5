namespace Ng911.Rescue.Sarontar;

/// <summary>SARONTAR's times are local and name no zone, so the operation's zone must be supplied.</summary>
internal static class WallClock
{
    public static DateTime Of(DateTimeOffset instant, TimeZoneInfo zone) => TimeZoneInfo.ConvertTime(instant, zone).DateTime;

    /// <summary>In the hour that autumn repeats, this is the reading nearer to the time of receipt.</summary>
    public static DateTimeOffset ToInstant(DateTime localTime, TimeZoneInfo zone, DateTimeOffset received)
    {
        var clock = DateTime.SpecifyKind(localTime, DateTimeKind.Unspecified);
        var offsets = zone.IsAmbiguousTime(clock) ? zone.GetAmbiguousTimeOffsets(clock) : [zone.GetUtcOffset(clock)];
        return offsets
            .Select(offset => new DateTimeOffset(clock, offset).ToUniversalTime())
            .MinBy(instant => (instant - received).Duration());
    }
}
