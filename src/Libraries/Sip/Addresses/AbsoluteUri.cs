namespace Ng911.Sip;

/// <summary>
/// A URI of any scheme, such as <c>urn:service:sos</c> or <c>cid:…</c>; <see cref="SipUri"/> and <see cref="TelUri"/> know
/// their parts. It prints as it was written, and equals another that was written the same.
/// </summary>
public class AbsoluteUri : IEquatable<AbsoluteUri>
{
    private readonly string _text;

    private protected AbsoluteUri(string scheme, string text) => (Scheme, _text) = (scheme, text);

    /// <summary>In lower case.</summary>
    public string Scheme { get; }

    /// <summary>
    /// Null if the text is not a URI. A URI that parses has no character that could end a header or close its brackets.
    /// </summary>
    public static AbsoluteUri? Read(string text) => SchemeOf(text) switch
    {
        null => null,
        ("sip" or "sips") and var scheme => SipUri.Read(scheme, text),
        "tel" => new TelUri(text),
        var scheme => new AbsoluteUri(scheme, text),
    };

    /// <exception cref="FormatException">The text is no URI.</exception>
    public static AbsoluteUri Parse(string text) => Read(text) ?? throw new FormatException($"\"{text}\" is not a URI.");

    public bool Equals(AbsoluteUri? other) => _text == other?._text;

    public override bool Equals(object? obj) => Equals(obj as AbsoluteUri);

    public override int GetHashCode() => _text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => _text;

    /// <summary>Like <see cref="Read"/>, but a sip URI with an invalid host is kept as an opaque URI.</summary>
    internal static AbsoluteUri? ReadLoosely(string text) =>
        Read(text) ?? (SchemeOf(text) is { } scheme ? new AbsoluteUri(scheme, text) : null);

    private static string? SchemeOf(string text)
    {
        var colon = text.IndexOf(':');
        if (colon <= 0 || colon == text.Length - 1
            || text.AsSpan().ContainsAnyInRange('\0', ' ') || text.AsSpan().ContainsAny("<>\"\x7f"))
        {
            return null;
        }

        var scheme = text.AsSpan(0, colon) is "sip" ? "sip" : text[..colon];
        return Uri.CheckSchemeName(scheme) ? scheme.ToLowerInvariant() : null;
    }
}
