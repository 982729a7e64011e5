namespace Ng911.Location;

/// <summary>Formats a civic address for a call-taker. No element is left out: any may be the one that finds the caller.</summary>
internal static class CivicLine
{
    public static string Of(CivicAddress address)
    {
        string? Words(params string[] names) => OneLine.Join(" ", names.Select(name => address[name]));
        string? Labelled(string label, string name) =>
            address[name] is { } value && !value.Contains(label, StringComparison.OrdinalIgnoreCase)
                ? $"{label} {value}"
                : address[name];

        // RFC 4119 had no RD, and put the street's name in A6.
        var hasRoad = address["RD"] is not null;
        var town = address["A3"];
        var postalTown = string.Equals(address["PCN"], town, StringComparison.OrdinalIgnoreCase) ? null : address["PCN"];
        string?[] parts =
        [
            Words("HNP", "HNO", "HNS", "PRM", "PRD", "STP", hasRoad ? "RD" : "A6", "STS", "POD", "POM"),
            Labelled("section", "RDSEC"), address["RDBR"], address["RDSUBBR"], Labelled("mile", "MP"), Labelled("pole", "PN"),
            Labelled("building", "BLD"), Labelled("floor", "FLR"), Labelled("unit", "UNIT"), Labelled("room", "ROOM"),
            Labelled("seat", "SEAT"), address["LOC"], address["LMK"],
            .. address.Extensions.Select(extension => $"{extension.Name} {extension.Value}"),
            Labelled("box", "POBOX"), hasRoad ? address["A6"] : null, address["A5"], address["A4"], town, postalTown,
            address["A2"], Words("A1", "PC"), address["country"],
        ];
        var remarks = OneLine.Join(", ", address["NAM"], address["PLC"], Labelled("code", "ADDCODE"));
        return OneLine.Join(" ", OneLine.Join(", ", parts), remarks is null ? null : $"({remarks})") ?? "";
    }
}
