namespace Ng911.Sip;

/// <summary>
/// Enumerates the items of a header's list, trimmed, skipping empty ones. A separator inside quotes or angle brackets is ignored,
/// unless the quote or bracket is never closed.
/// </summary>
internal ref struct ListItems(ReadOnlySpan<char> text, char separator)
{
    private ReadOnlySpan<char> _rest = text;

    // Once a search for a closing quote or bracket has failed it is not repeated, which keeps parsing linear.
    private bool _quotesPair = true;
    private bool _bracketsPair = true;

    public ReadOnlySpan<char> Current { get; private set; }

    public readonly ListItems GetEnumerator() => this;

    public bool MoveNext()
    {
        Current = [];
        while (Current.IsEmpty && !_rest.IsEmpty)
        {
            var end = NextSeparator();
            Current = (end < 0 ? _rest : _rest[..end]).Trim();
            _rest = end < 0 ? [] : _rest[(end + 1)..];
        }

        return !Current.IsEmpty;
    }

    /// <returns>The separator's index in the remaining text, or -1.</returns>
    public int NextSeparator()
    {
        for (var at = 0; _rest[at..].IndexOfAny(separator, '"', '<') is >= 0 and var gap; at++)
        {
            at += gap;
            if (_rest[at] == separator)
            {
                return at;
            }

            if (_rest[at] == '"' && _quotesPair)
            {
                var length = QuotedLength(_rest[at..]);
                _quotesPair = length > 0;
                at += Math.Max(length, 0);
            }
            else if (_rest[at] == '<' && _bracketsPair)
            {
                var length = _rest[at..].IndexOf('>');
                _bracketsPair = length > 0;
                at += Math.Max(length, 0);
            }
        }

        return -1;
    }

    private static int QuotedLength(ReadOnlySpan<char> text)
    {
        for (var at = 1; at < text.Length; at += text[at] == '\\' ? 2 : 1)
        {
            if (text[at] == '"')
            {
                return at;
            }
        }

        return -1;
    }
}
