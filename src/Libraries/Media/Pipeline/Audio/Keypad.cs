namespace Ng911.Media;

/// <summary>The sixteen keys, as tones (ITU-T Q.23) and as events (RFC 4733 §3.2).</summary>
internal static class Keypad
{
    /// <summary>The keys in the order of their event codes.</summary>
    public const string Events = "0123456789*#ABCD";

    /// <summary>The keys row by row.</summary>
    public const string Grid = "123A456B789C*0#D";

    public static ReadOnlySpan<float> Rows => [697, 770, 852, 941];

    public static ReadOnlySpan<float> Columns => [1209, 1336, 1477, 1633];

    public static Sound ToneOf(char key, TimeSpan length)
    {
        var position = Grid.IndexOf(key);
        return Sound.Chord([Rows[position / 4], Columns[position % 4]], length, level: 0.22);
    }
}
