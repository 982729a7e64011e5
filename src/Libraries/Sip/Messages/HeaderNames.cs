using System.Collections.Frozen;

namespace Ng911.Sip;

/// <summary>Expands compact names (RFC 3261 §7.3.3), and gives the usual names without allocating.</summary>
internal static class HeaderNames
{
    private static readonly (string Long, string? Compact)[] Known =
    [
        ("Via", "v"), ("From", "f"), ("To", "t"), ("Call-ID", "i"), ("Contact", "m"),
        ("Content-Type", "c"), ("Content-Length", "l"),
        ("Content-Encoding", "e"), ("Subject", "s"), ("Supported", "k"), ("Event", "o"), ("Allow-Events", "u"), ("Refer-To", "r"),
        ("Referred-By", "b"), ("Session-Expires", "x"), ("Identity", "y"), ("Accept-Contact", "a"), ("Reject-Contact", "j"),
        ("Request-Disposition", "d"), ("CSeq", null), ("Max-Forwards", null), ("Route", null), ("Record-Route", null),
        ("Call-Info", null), ("Geolocation", null), ("Geolocation-Routing", null), ("P-Asserted-Identity", null),
        ("Resource-Priority", null), ("Content-ID", null), ("Allow", null), ("User-Agent", null),
    ];

    private static readonly FrozenDictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> LongNames = Known
        .Select(name => KeyValuePair.Create(name.Long, name.Long))
        .Concat(Known.Where(name => name.Compact is not null).Select(name => KeyValuePair.Create(name.Compact!, name.Long)))
        .ToFrozenDictionary(StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    public static string Canonical(ReadOnlySpan<char> name) =>
        LongNames.TryGetValue(name, out var known) ? known : name.ToString();
}
