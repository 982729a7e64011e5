namespace Ng911.Sip;

/// <summary>The <c>;name=value</c> pairs of a header or a URI, in their order and spelling. Names ignore case.</summary>
public sealed class Parameters
{
    // Most parameters are never read, so they are kept as unparsed text.
    private readonly ReadOnlyMemory<char> _text;
    private readonly char _separator;

    private Parameters(ReadOnlyMemory<char> text, char separator = ';')
    {
        _text = text;
        _separator = separator;
    }

    public static Parameters None { get; } = new(default);

    /// <summary>The value without its quotes; empty for a bare name; null when the parameter is absent.</summary>
    public string? this[string name] => Find(name) is { IsEmpty: false } item
        ? item.IndexOf('=') is >= 0 and var equals ? Syntax.Unquote(item[(equals + 1)..].Trim()) : ""
        : null;

    private List<string> Items => Syntax.Split(_text.Span, _separator);

    public static Parameters Parse(ReadOnlySpan<char> text, char separator = ';') =>
        text.IsEmpty ? None : new(text.ToString().AsMemory(), separator);

    /// <summary>Splits a header value such as <c>active;expires=60</c> at its first semicolon.</summary>
    public static (string Value, Parameters Parameters) After(string text) =>
        text.IndexOf(';') is >= 0 and var at ? (text[..at].Trim(), In(text.AsMemory(at))) : (text.Trim(), None);

    public bool Has(string name) => !Find(name).IsEmpty;

    /// <summary>Sets a parameter, in its old place if it had one. The value is written as given.</summary>
    public Parameters With(string name, string? value = null)
    {
        var item = value is null ? name : $"{name}={value}";
        return Has(name)
            ? Of(Items.ConvertAll(old => IsNamed(old, name) ? item : old))
            : new($"{_text.Span}{_separator}{item}".AsMemory(), _separator);
    }

    public Parameters Without(string name) => Of(Items.FindAll(item => !IsNamed(item, name)));

    public override string ToString()
    {
        var text = _text.Span;
        var isTidy = _separator == ';' && text is [';', .., not ';'] && !text.ContainsAnyExceptInRange('!', '~')
            && !text.Contains(";;", StringComparison.Ordinal);
        return isTidy || text.IsEmpty ? _text.ToString() : string.Concat(Items.Select(item => ";" + item));
    }

    internal static Parameters In(ReadOnlyMemory<char> text) => text.IsEmpty ? None : new(text);

    private static bool IsNamed(ReadOnlySpan<char> item, string name) =>
        item.StartsWith(name, StringComparison.OrdinalIgnoreCase) && item[name.Length..].TrimStart() is [] or ['=', ..];

    private Parameters Of(List<string> items) => new($"{_separator}{string.Join(_separator, items)}".AsMemory(), _separator);

    private ReadOnlySpan<char> Find(string name)
    {
        foreach (var item in new ListItems(_text.Span, _separator))
        {
            if (IsNamed(item, name))
            {
                return item;
            }
        }

        return [];
    }
}
