namespace Ng911.Sip;

/// <summary>
/// A URI with a display name and header parameters, as in From, To, Contact, Route and Call-Info (RFC 3261 §20.10).
/// </summary>
public sealed class NameAddress(AbsoluteUri uri, string? displayName = null, Parameters? parameters = null)
{
    public AbsoluteUri Uri { get; } = uri;

    public string? DisplayName { get; } = displayName is "" ? null : displayName;

    public Parameters Parameters { get; } = parameters ?? Parameters.None;

    public string? Tag => Parameters["tag"] is { Length: > 0 } tag ? tag : null;

    /// <summary>Null if the text holds no URI. The display name may be anything, quoted or not.</summary>
    public static NameAddress? Read(string text)
    {
        var open = Syntax.IndexOfBare(text, '<');
        if (open < 0)
        {
            // Without brackets, every parameter belongs to the header.
            var (bare, parameters) = Parameters.After(text);
            return AbsoluteUri.ReadLoosely(bare) is { } bareUri ? new NameAddress(bareUri, null, parameters) : null;
        }

        // An unquoted name may hold brackets of its own, as in: <unknown> <sip:…>.
        while (open >= 0 && text.IndexOf('>', open) is >= 0 and var close)
        {
            open = text.LastIndexOf('<', close);
            if (AbsoluteUri.ReadLoosely(text[(open + 1)..close].Trim().Replace(" ", "%20")) is { } uri)
            {
                var name = Syntax.Unquote(text.AsSpan(0, open).Trim());
                return new NameAddress(uri, name, Parameters.In(text.AsMemory(close + 1)));
            }

            open = text.IndexOf('<', close);
        }

        return null;
    }

    public NameAddress WithTag(string tag) => new(Uri, DisplayName, Parameters.With("tag", tag));

    public override string ToString() =>
        DisplayName is null ? $"<{Uri}>{Parameters}" : $"{Syntax.Quote(DisplayName)} <{Uri}>{Parameters}";
}
