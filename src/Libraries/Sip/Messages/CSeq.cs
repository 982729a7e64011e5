using System.Globalization;

namespace Ng911.Sip;

/// <summary>A request's place in its dialog (RFC 3261 §20.16).</summary>
public readonly record struct CSeq(uint Number, string Method)
{
    public override string ToString() => $"{Number} {Method}";

    internal static CSeq? Read(string? text)
    {
        Span<Range> words = stackalloc Range[3];
        return text.AsSpan().SplitAny(words, " \t", StringSplitOptions.RemoveEmptyEntries) == 2
            && uint.TryParse(text.AsSpan()[words[0]], NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? new CSeq(number, text![words[1]])
                : null;
    }
}
