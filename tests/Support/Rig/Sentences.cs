namespace Ng911.Support;

/// <summary>Writes NMEA 0183.</summary>
public static class Sentences
{
    public static string Checked(string sentence) => $"${sentence}*{sentence.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n";

    /// <summary>A fix in the north-west quarter of the world, 130 m above the ellipsoid.</summary>
    public static string Gga(int second, double latitude, double longitude)
    {
        static double Minutes(double degrees) => (Math.Floor(degrees) * 100) + (degrees % 1 * 60);
        var position = $"{Minutes(latitude):0000.0000},N,{Minutes(-longitude):00000.0000},W";
        return Checked($"GPGGA,12{second / 60:00}{second % 60:00}.00,{position},1,08,1.0,164.0,M,-34.0,M,,");
    }
}
