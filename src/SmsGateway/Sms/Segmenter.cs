using System.Text;

namespace Ng911.SmsGateway.Sms;

/// <summary>Cuts a text into pieces, never through a surrogate pair or a GSM escape (3GPP TS 23.040 §9.2.3.24.1).</summary>
internal static class Segmenter
{
    /// <param name="most">In UTF-16 code units, unless <paramref name="sizeOf"/> measures otherwise.</param>
    public static List<string> Split(string text, int most, Func<Rune, int>? sizeOf = null)
    {
        List<string> pieces = [];
        var (start, end, size) = (0, 0, 0);
        foreach (var rune in text.EnumerateRunes())
        {
            var more = sizeOf?.Invoke(rune) ?? rune.Utf16SequenceLength;
            if (size + more > most)
            {
                pieces.Add(text[start..end]);
                (start, size) = (end, 0);
            }

            end += rune.Utf16SequenceLength;
            size += more;
        }

        pieces.Add(text[start..]);
        return pieces;
    }
}
