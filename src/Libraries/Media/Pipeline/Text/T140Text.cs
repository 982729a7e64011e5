using System.Text;

namespace Ng911.Media;

/// <summary>The special characters of real-time text (RFC 9071 §4.2.4).</summary>
internal static class T140Text
{
    public const char Backspace = '\b';
    public const char LineSeparator = '\u2028';
    public const char KeepAlive = '\uFEFF';
    public const char LossMark = '\uFFFD';

    /// <summary>RFC 4103 §3.5: timestamps count milliseconds.</summary>
    public const int ClockRate = 1000;

    /// <summary>The most characters that wait in any one queue: about nine minutes of sending at the usual rate.</summary>
    public const int MaxWaiting = 16384;

    public static bool EndsLine(char character) => character is LineSeparator or '\n';

    /// <summary>
    /// Queues text, or a loss mark if the queue is full. The oldest text is kept, because it usually says where the emergency
    /// is.
    /// </summary>
    public static void Enqueue(this StringBuilder queue, string text)
    {
        var count = Math.Clamp(MaxWaiting - queue.Length, 0, text.Length);
        if (count > 0 && count < text.Length && char.IsLowSurrogate(text[count]))
        {
            // Do not split a surrogate pair.
            count--;
        }

        queue.Append(text, 0, count);
        if (count < text.Length && queue[^1] != LossMark)
        {
            queue.Append(LossMark);
        }
    }

    /// <summary>Removes control characters from a name, so that it is safe to use as a label.</summary>
    public static string Printable(string label) =>
        string.Concat(label.Where(character => !char.IsControl(character) && character != LineSeparator));
}
