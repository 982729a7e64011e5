using System.Text;

namespace Ng911.Media;

/// <summary>The characters that mean something in real-time text (RFC 9071 §4.2.4).</summary>
internal static class T140
{
    public const char Backspace = '\b';
    public const char LineSeparator = '\u2028';
    public const char KeepAlive = '\uFEFF';
    public const char LossMark = '\uFFFD';

    /// <summary>RFC 4103 §3.5: timestamps count milliseconds.</summary>
    public const int ClockRate = 1000;

    /// <summary>The most characters that wait in any one queue: some nine minutes of sending at the usual rate.</summary>
    public const int MostWaiting = 16384;

    public static bool EndsLine(char character) => character is LineSeparator or '\n';

    /// <summary>
    /// Queues text, or a mark in its place when the queue is full. The oldest stays: it says where the emergency is.
    /// </summary>
    public static void Enqueue(this StringBuilder queue, string text)
    {
        var count = Math.Clamp(MostWaiting - queue.Length, 0, text.Length);
        count -= count > 0 && count < text.Length && char.IsLowSurrogate(text[count]) ? 1 : 0;
        queue.Append(text, 0, count);
        if (count < text.Length && queue[^1] != LossMark)
        {
            queue.Append(LossMark);
        }
    }

    /// <summary>A name made safe to stand before somebody's text.</summary>
    public static string Printable(string label) =>
        string.Concat(label.Where(character => !char.IsControl(character) && character != LineSeparator));
}
