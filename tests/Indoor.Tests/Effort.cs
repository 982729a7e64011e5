namespace Ng911.Indoor.Tests;

internal static class Effort
{
    /// <summary>Multiplies the number of trials. A few catch a regression; measuring accuracy takes hundreds.</summary>
    public static int Scale { get; } = int.TryParse(Environment.GetEnvironmentVariable("NG911_INDOOR_SCALE"), out var n) ? n : 1;
}
