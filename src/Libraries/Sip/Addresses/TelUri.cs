namespace Ng911.Sip;

/// <summary>A telephone number as a URI (RFC 3966).</summary>
public sealed class TelUri : AbsoluteUri
{
    internal TelUri(string text)
        : base("tel", text)
    {
        (var number, Parameters) = Parameters.After(text[4..]);
        Number = Uri.UnescapeDataString(number);
    }

    /// <summary>As written, with any visual separators.</summary>
    public string Number { get; }

    public Parameters Parameters { get; }
}
