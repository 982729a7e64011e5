using System.Globalization;

namespace Ng911.Rescue.Aprs;

/// <summary>Timestamps, which lack the date or the month (APRS 1.0.1 ch. 6).</summary>
internal static class AprsTime
{
    public const int Length = 7;

    private static readonly TimeSpan ClockError = TimeSpan.FromHours(1);
    private static readonly TimeSpan MaxUtcOffset = TimeSpan.FromHours(14);

    public static bool Begins(string text) => text.Length >= Length && text[..6].All(char.IsAsciiDigit);

    public static string Write(DateTimeOffset time) => time.UtcDateTime.ToString("HHmmss'h'", CultureInfo.InvariantCulture);

    /// <summary>The latest moment that the stamp can mean, or null if it tells nothing that can be trusted.</summary>
    public static DateTimeOffset? Read(string stamp, DateTimeOffset received, TimeZoneInfo? localZone)
    {
        int Pair(int at) => ((stamp[at] - '0') * 10) + stamp[at + 1] - '0';

        return stamp[6] switch
        {
            'h' => OfDay(Pair(0), Pair(2), Pair(4), received),
            'z' => OfMonth(Pair(0), Pair(2), Pair(4), received, TimeZoneInfo.Utc),
            '/' when localZone is not null => OfMonth(Pair(0), Pair(2), Pair(4), received, localZone),
            _ => null,
        };
    }

    private static DateTimeOffset? OfDay(int hour, int minute, int second, DateTimeOffset received)
    {
        if (hour > 23 || minute > 59 || second > 59)
        {
            return null;
        }

        var latest = (received + ClockError).ToUniversalTime();
        var time = new DateTimeOffset(latest.Date + new TimeSpan(hour, minute, second), TimeSpan.Zero);
        return time > latest ? time.AddDays(-1) : time;
    }

    private static DateTimeOffset? OfMonth(int day, int hour, int minute, DateTimeOffset received, TimeZoneInfo zone)
    {
        if (day is < 1 or > 31 || hour > 23 || minute > 59)
        {
            return null;
        }

        var thisMonth = new DateTime(received.UtcDateTime.Year, received.UtcDateTime.Month, 1);
        var time = Enumerable.Range(-1, 4)
            .Select(back => thisMonth.AddMonths(-back))
            .Where(month => day <= DateTime.DaysInMonth(month.Year, month.Month))
            .Select(month => month + new TimeSpan(day - 1, hour, minute, 0))
            .Select(clock => new DateTimeOffset(clock, zone.GetUtcOffset(clock)).ToUniversalTime())
            .First(candidate => candidate <= received + MaxUtcOffset);

        // A stamp some hours ahead is local time mislabelled as UTC. It must not be read as a report from last month.
        return time > received + ClockError ? null : time;
    }
}
