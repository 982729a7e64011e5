namespace Ng911.Sip;

/// <summary>The <c>;name=value</c> pairs of a header or a URI, in their order and spelling. Names ignore case.</summary>
public sealed class Parameters
{
    private readonly List<string> _items;

    private Parameters(List<string> items) => _items = items;

    public static Parameters None { get; } = new([]);

    /// <summary>The value without its quotes; empty for a bare name; null when the parameter is absent.</summary>
    public string? this[string name] => _items.Find(item => IsNamed(item, name)) is { } item
        ? item.IndexOf('=') is >= 0 and var equals ? Syntax.Unquote(item.AsSpan(equals + 1).Trim()) : ""
        : null;

    public static Parameters Parse(ReadOnlySpan<char> text, char separator = ';') =>
        text.IsEmpty ? None : new(Syntax.Split(text, separator));

    /// <summary>Splits a header value such as <c>active;expires=60</c> at its first semicolon.</summary>
    public static (string Value, Parameters Parameters) After(string text) =>
        text.IndexOf(';') is >= 0 and var at ? (text[..at].Trim(), Parse(text.AsSpan(at))) : (text.Trim(), None);

    public bool Has(string name) => this[name] is not null;

    /// <summary>Sets a parameter, in its old place if it had one. The value is written as given.</summary>
    public Parameters With(string name, string? value = null)
    {
        var item = value is null ? name : $"{name}={value}";
        return new(Has(name) ? _items.ConvertAll(old => IsNamed(old, name) ? item : old) : [.. _items, item]);
    }

    public Parameters Without(string name) => new(_items.FindAll(item => !IsNamed(item, name)));

    public override string ToString() => _items.Count == 0 ? "" : ";" + string.Join(';', _items);

    private static bool IsNamed(string item, string name) =>
        item.StartsWith(name, StringComparison.OrdinalIgnoreCase) && item.AsSpan(name.Length).TrimStart() is [] or ['=', ..];
}
