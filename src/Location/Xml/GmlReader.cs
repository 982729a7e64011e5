namespace Ng911.Location.Xml;

/// <summary>Reads one shape of RFC 5491 §5.2: gathers its parts up to the end tag, and only then judges it.</summary>
internal sealed class GmlReader
{
    private readonly XmlCursor _xml;
    private readonly Dictionary<string, double> _measures = [];
    private readonly List<Position> _positions = [];
    private readonly List<List<Position>> _holes = [];
    private int _exteriors;
    private int? _dimension;
    private string? _fault;

    private GmlReader(XmlCursor xml) => _xml = xml;

    public static bool IsAtShape(XmlCursor xml) =>
        xml.Name is "Point" or "Circle" or "Ellipse" or "ArcBand" or "Polygon" or "Sphere" or "Ellipsoid" or "Prism"
        && !xml.IsForeign;

    /// <summary>Gives a valid shape or a fault. Faults go into logs, so they repeat nothing from the document.</summary>
    public static (Shape? Shape, string? Fault) Read(XmlCursor xml)
    {
        var (kind, damage) = (xml.Name, xml.Damage);
        var reader = new GmlReader(xml);
        reader.ReadParts(reader._positions);
        var shape = reader.Assemble(kind);
        var fault = xml.Damage > damage ? "is not whole" : reader._fault ?? (shape.IsValid ? null : "has a value out of range");
        return fault is null ? (shape, null) : (null, $"the {kind} {fault}");
    }

    private void ReadParts(List<Position> ring)
    {
        ReadReferenceSystem();
        foreach (var name in _xml.Children().Where(_ => !_xml.IsForeign))
        {
            switch (name)
            {
                case "pos" or "posList" or "coordinates":
                    ReadPositions(name, ring);
                    break;
                case "radius" or "innerRadius" or "outerRadius" or "height":
                case "semiMajorAxis" or "semiMinorAxis" or "verticalAxis":
                    ReadMeasure(name, GmlValues.MetresIn(_xml.Attribute("uom")));
                    break;
                case "orientation" or "startAngle" or "openingAngle":
                    ReadMeasure(name, GmlValues.DegreesIn(_xml.Attribute("uom")));
                    break;
                case "exterior" or "outerBoundaryIs":
                    FailIf(++_exteriors > 1, "has two exteriors");
                    ReadParts(ring);
                    break;
                case "interior" or "innerBoundaryIs":
                    _holes.Add([]);
                    ReadParts(_holes[^1]);
                    break;
                case "base" or "Polygon" or "LinearRing" or "pointProperty" or "Point":
                    ReadParts(ring);
                    break;
                case not ("name" or "description" or "metaDataProperty"):
                    // It may be a misspelt vertex or hole, without which the rest is another shape.
                    FailIf(true, "has an unknown part");
                    break;
            }
        }
    }

    private void ReadReferenceSystem()
    {
        if ((_xml.Attribute("srsName") ?? _xml.Attribute("srsname")) is { Length: > 0 } system)
        {
            _dimension = GmlValues.DimensionOf(system);
            FailIf(_dimension is null, "has an srsName other than EPSG 4326 or 4979");
        }

        _dimension = (int?)GmlValues.Number(_xml.Attribute("srsDimension")) ?? _dimension;
    }

    private void ReadPositions(string name, List<Position> ring)
    {
        ReadReferenceSystem();
        var text = _xml.Text();
        var positions = name != "posList" && GmlValues.Position(text) is { } position ? [position]
            : name != "pos" ? GmlValues.Ring(text, _dimension)
            : null;
        FailIf(positions is null, "has unreadable or ambiguous coordinates");
        ring.AddRange(positions ?? []);
    }

    private void ReadMeasure(string name, double? unit)
    {
        var value = GmlValues.Measure(_xml.Text());
        FailIf(unit is null, $"has an unknown unit for its {name}");
        FailIf(value is null, $"has an unreadable or ambiguous {name}");
        FailIf(!_measures.TryAdd(name, (value * unit) ?? 0), $"gives its {name} twice");
    }

    private Shape Assemble(string kind) => kind switch
    {
        "Point" => new PointShape(Center()),
        "Circle" => new CircleShape(Center(), Measure("radius")),
        "Sphere" => new SphereShape(Center(), Measure("radius")),
        "Ellipse" => new EllipseShape(Center(), Measure("semiMajorAxis"), Measure("semiMinorAxis"), Measure("orientation")),
        "Ellipsoid" => new EllipsoidShape(
            Center(), Measure("semiMajorAxis"), Measure("semiMinorAxis"), Measure("verticalAxis"), Measure("orientation")),
        "ArcBand" => new ArcBandShape(
            Center(), Measure("innerRadius"), Measure("outerRadius"), Measure("startAngle"), Measure("openingAngle")),
        "Prism" => new PrismShape(Polygon(), Measure("height")),
        _ => Polygon(),
    };

    private Position Center()
    {
        FailIf(_positions.Count != 1, "does not have exactly one position");
        return _positions.FirstOrDefault();
    }

    private PolygonShape Polygon()
    {
        var polygon = new PolygonShape(_positions, _holes);
        FailIf(polygon.Vertices.Count < 3, "has fewer than three vertices");
        return polygon;
    }

    private double Measure(string name)
    {
        FailIf(!_measures.TryGetValue(name, out var value), $"has no {name}");
        return value;
    }

    private void FailIf(bool isFaulty, string fault) => _fault ??= isFaulty ? fault : null;
}
