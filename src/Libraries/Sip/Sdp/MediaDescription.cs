namespace Ng911.Sip;

/// <summary>One <c>m=</c> line with the lines below it. Port zero means that the stream is refused.</summary>
public sealed record MediaDescription(string Kind, int Port, string Protocol, IReadOnlyList<string> Formats)
{
    /// <summary>Such as <c>IN IP4 192.0.2.1</c>.</summary>
    public string? Connection { get; init; }

    /// <summary>Each without its <c>a=</c>.</summary>
    public IReadOnlyList<string> Attributes { get; init; } = [];

    /// <summary>The value of each attribute of this name; empty for one that is a bare flag.</summary>
    public IEnumerable<string> Values(string name) =>
        from attribute in Attributes
        let halves = attribute.Split(':', 2, StringSplitOptions.TrimEntries)
        where halves[0].Equals(name, StringComparison.OrdinalIgnoreCase)
        select halves.Length == 2 ? halves[1] : "";

    public bool Has(string name) => Values(name).Any();

    internal IEnumerable<string> Lines() =>
    [
        string.Join(' ', [$"m={Kind}", Syntax.Digits(Port), Protocol, .. Formats]),
        .. Connection is null ? [] : new[] { $"c={Connection}" },
        .. Attributes.Select(attribute => $"a={attribute}"),
    ];
}
