using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Civic;

namespace Ng911.Lost.Intake;

/// <summary>Reads the features of one layer of address points, road centre lines or civic boundaries.</summary>
internal sealed class PlaceReader(LayerKind kind)
{
    /// <summary>NENA's letter for each <see cref="Parity"/>.</summary>
    public const string Parities = "BOEZ";

    /// <summary>NENA's field for each of <see cref="Labels.Elements"/>.</summary>
    public static readonly string[] LabelFields =
    [
        "Country", "A1", "A2", "A3", "A4", "A5", "Post_Comm", "Post_Code",
        "St_PreMod", "St_PreDir", "St_PreTyp", "St_Name", "St_PosTyp", "St_PosDir", "St_PosMod",
    ];

    private readonly Dictionary<string, Labels> _labels = [];

    /// <summary>
    /// A feature that gives nothing to look up is passed over: real layers have many, and no call is misrouted for it.
    /// </summary>
    /// <exception cref="FeatureException">A value is there but cannot be understood.</exception>
    public IEnumerable<CivicRecord> Read(Feature feature) => kind switch
    {
        LayerKind.Areas => Area(feature),
        _ when Spelling.WordsOf(feature["St_Name"]).Length == 0 => Skipped(feature, "has no St_Name"),
        LayerKind.Roads => Road(feature),
        _ => Address(feature),
    };

    private static CivicRecord[] Skipped(Feature feature, string lack)
    {
        feature.Warn(Flaw.Field, $"{lack}, and was skipped.");
        return [];
    }

    private static HouseNumber? NumberIn(Feature feature, string field, string? side = null) =>
        feature[field, side] is not { } text ? null
        : HouseNumber.Read(feature["AddNum_Pre", side], text, feature["AddNum_Suf"]) ?? throw new FeatureException(
            Flaw.Field,
            $"has the {field}{(side is null ? "" : "_")}{side} \"{text}\", which is not a house number such as 12 or 12A.");

    private static Parity ParityOf(Feature feature, string side, int from, int to) =>
        feature["Parity", side]?.ToUpperInvariant() switch
        {
            _ when from == 0 && to == 0 => Parity.None,
            null => (from + to) % 2 == 1 ? Parity.Both : from % 2 == 0 ? Parity.Even : Parity.Odd,
            "B" or "BOTH" => Parity.Both,
            "O" or "ODD" => Parity.Odd,
            "E" or "EVEN" => Parity.Even,
            "Z" or "ZERO" => Parity.None,
            var text => throw new FeatureException(Flaw.Field, $"has the Parity_{side} \"{text}\"; give O, E, B or Z."),
        };

    private CivicRecord[] Address(Feature feature)
    {
        // NENA also lets an address be the outline of its building or its lot.
        var point = feature.Figure.Points is [var first, ..] ? first
            : feature.Figure.Polygons.Count > 0 ? AreaReader.Read(feature)?.InteriorPoint.Coordinate
            : null;
        if (point is null or { X: 0, Y: 0 })
        {
            return Skipped(feature, "has no position");
        }

        if (NumberIn(feature, "Add_Number") is not var (prefix, number, suffix))
        {
            return Skipped(feature, "has no Add_Number");
        }

        return
        [
            new CivicRecord(CivicKind.Address, LabelsOf(feature), new Point(Math.IEEERemainder(point.X, 360), point.Y))
            {
                From = number,
                To = number,
                Prefix = prefix,
                Suffix = suffix,
                Building = OneLine.Of(feature["Structure"]),
                Unit = OneLine.Of(feature["Unit"]),
                Period = Dates.PeriodOf(feature),
            },
        ];
    }

    private CivicRecord[] Road(Feature feature)
    {
        LineString[] parts = [.. feature.Figure.Lines.Where(line => line.Length > 1).Select(line => new LineString(line))];
        Geometry line = parts is [var only] ? only : new MultiLineString(parts);
        if (line.Length == 0)
        {
            return Skipped(feature, "has no line");
        }

        CivicRecord? Side(CivicKind which, string side)
        {
            var (from, to) = (NumberIn(feature, "FromAddr", side), NumberIn(feature, "ToAddr", side));
            if ((from is null) != (to is null))
            {
                throw new FeatureException(Flaw.Field, $"has only one of FromAddr_{side} and ToAddr_{side}.");
            }

            return from is null && feature["FromAddr", side == "L" ? "R" : "L"] is not null
                ? null
                : new CivicRecord(which, LabelsOf(feature, side), line)
                {
                    From = from?.Number ?? 0,
                    To = to?.Number ?? 0,
                    Parity = ParityOf(feature, side, from?.Number ?? 0, to?.Number ?? 0),
                    Prefix = from?.Prefix,
                    Period = Dates.PeriodOf(feature),
                };
        }

        return [.. new[] { Side(CivicKind.LeftSide, "L"), Side(CivicKind.RightSide, "R") }.OfType<CivicRecord>()];
    }

    private CivicRecord[] Area(Feature feature) =>
        LabelsOf(feature) is not { Level: not null } labels ? Skipped(feature, "names no state, county or town in A1 to A5")
        : AreaReader.Read(feature) is { } area
            ? [new CivicRecord(CivicKind.Area, labels, area) { Period = Dates.PeriodOf(feature) }]
        : [];

    private Labels LabelsOf(Feature feature, string? side = null)
    {
        var values = LabelFields.Select((field, index) => field switch
        {
            _ when index < Labels.Locality.Length => feature[field, side],
            _ when kind == LayerKind.Areas => null,

            // "Avenue of the Americas" has a separator between its type and its name.
            "St_PreTyp" => OneLine.Join(" ", feature[field], feature["St_PreSep"]),
            _ => feature[field],
        }).ToArray();
        var raw = string.Join('\0', values);

        // NENA writes "Unincorporated" where there is no town.
        return _labels.GetValueOrDefault(raw) ?? (_labels[raw] = new Labels(string.Join(
            '\t', values.Select(value =>
                "Unincorporated".Equals(value, StringComparison.OrdinalIgnoreCase) ? null : OneLine.Of(value)))));
    }
}
