using System.Collections.Frozen;
using System.Collections.ObjectModel;

namespace Ng911.Location;

/// <summary>An element of a civic address that neither RFC defines, such as an airport's gate (RFC 6848 §2).</summary>
public sealed record CivicExtension(string Namespace, string Name, string Value);

/// <summary>A civic address (RFC 5139, RFC 6848). Each value is one line of text; a blank one counts as absent.</summary>
public sealed class CivicAddress : IEquatable<CivicAddress>
{
    /// <summary>The elements that RFC 6848 §5 added, in a namespace of their own.</summary>
    internal static readonly string[] LaterNames = ["PN", "MP", "STP", "HNP"];

    private static readonly FrozenSet<string> KnownNames;

    static CivicAddress()
    {
        ElementNames =
        [
            "country", "A1", "A2", "A3", "A4", "A5", "A6", "PRM", "PRD", "RD", "STS", "POD", "POM", "RDSEC", "RDBR", "RDSUBBR",
            "HNO", "HNS", "LMK", "LOC", "FLR", "NAM", "PC", "BLD", "UNIT", "ROOM", "SEAT", "PLC", "PCN", "POBOX", "ADDCODE",
            .. LaterNames,
        ];
        KnownNames = ElementNames.ToFrozenSet(StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Names may be in any case. If a name has two values, the first is kept.</summary>
    /// <exception cref="ArgumentException">A name is not one of <see cref="ElementNames"/>.</exception>
    public CivicAddress(
        IEnumerable<KeyValuePair<string, string>> elements,
        string? language = null,
        IEnumerable<CivicExtension>? extensions = null)
    {
        Dictionary<string, string> given = new(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in elements)
        {
            if (!IsElementName(name))
            {
                throw new ArgumentException($"{name} is not an element of RFC 5139 or RFC 6848.", nameof(elements));
            }

            if (OneLine.Of(value) is { } line)
            {
                given.TryAdd(name, line);
            }
        }

        var ordered = ElementNames.Where(given.ContainsKey).Select(name => KeyValuePair.Create(name, given[name]));
        Elements = new ReadOnlyDictionary<string, string>(new OrderedDictionary<string, string>(ordered, given.Comparer));
        Language = OneLine.Of(language);
        Extensions = new ValueList<CivicExtension>(
            from extension in extensions ?? []
            let line = OneLine.Of(extension.Value)
            where line is not null
            select extension with { Value = line });
    }

    /// <summary>The elements of RFC 5139 in the order of its schema, then those of RFC 6848.</summary>
    public static IReadOnlyList<string> ElementNames { get; }

    /// <summary>The elements that are present, in the order of <see cref="ElementNames"/>.</summary>
    public IReadOnlyDictionary<string, string> Elements { get; }

    public IReadOnlyList<CivicExtension> Extensions { get; }

    /// <summary>The address's <c>xml:lang</c>.</summary>
    public string? Language { get; }

    internal bool IsEmpty => Elements.Count == 0 && Extensions.Count == 0;

    public string? this[string name] => Elements.GetValueOrDefault(name);

    public static bool operator ==(CivicAddress? left, CivicAddress? right) => Equals(left, right);

    public static bool operator !=(CivicAddress? left, CivicAddress? right) => !Equals(left, right);

    public bool Equals(CivicAddress? other) =>
        other is not null && Language == other.Language && Elements.SequenceEqual(other.Elements)
        && Extensions.Equals(other.Extensions);

    public override bool Equals(object? obj) => Equals(obj as CivicAddress);

    public override int GetHashCode() => Elements.Values.Aggregate(Extensions.GetHashCode(), HashCode.Combine);

    /// <summary>The whole address on one line, in the order that a responder needs it: street, then indoors, then town.</summary>
    public override string ToString() => CivicLine.Of(this);

    internal static bool IsElementName(string name) => KnownNames.Contains(name);
}
