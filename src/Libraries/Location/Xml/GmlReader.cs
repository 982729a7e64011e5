namespace Ng911.Location.Xml;

/// <summary>
/// Reads one shape of RFC 5491 §5.2: collects its parts up to the end tag, and then validates it. Faults and doubts go into logs,
/// so they never quote the document.
/// </summary>
internal sealed class GmlReader
{
    private readonly XmlCursor _xml;
    private readonly ShapeParts _parts;
    private int _exteriors;
    private int? _dimension;
    private bool _isLongitudeFirst;
    private int _damageInMeasures;

    // Three levels of fault: no position can be trusted; the shape is wrong but can be salvaged; a default was assumed.
    private string? _fatalFault;
    private string? _fault;
    private string? _assumption;

    private GmlReader(XmlCursor xml) => (_xml, _parts) = (xml, new ShapeParts(xml.Name));

    public static bool IsAtShape(XmlCursor xml) =>
        xml.Name is "Point" or "Circle" or "Ellipse" or "ArcBand" or "Polygon" or "Sphere" or "Ellipsoid" or "Prism"
        && !xml.IsForeign;

    /// <summary>
    /// Returns a valid shape or a fault. It is for boundaries and queries, where there is nobody to show a doubt to.
    /// </summary>
    public static (Shape? Shape, string? Fault) Read(XmlCursor xml)
    {
        var (shape, fault, _) = Salvage(xml);
        return fault is null ? (shape, null) : (null, fault);
    }

    /// <summary>For a caller's location: also gives what can be trusted of a faulty shape, with a doubt.</summary>
    public static (Shape? Shape, string? Fault, string? Doubt) Salvage(XmlCursor xml)
    {
        var (kind, damage) = (xml.Name, xml.Damage);
        var reader = new GmlReader(xml);
        reader.ReadParts(reader._parts.Positions);
        if (xml.Damage - reader._damageInMeasures > damage)
        {
            return (null, $"the {kind} is not whole", null);
        }

        return reader._fatalFault is { } fatal ? (null, $"the {kind} {fatal}", null) : reader.Validate(kind);
    }

    private (Shape? Shape, string? Fault, string? Doubt) Validate(string kind)
    {
        var shape = _parts.Whole();
        if (shape.IsValid && _parts is { Lack: null, IsRingBroken: false })
        {
            var doubt = (_fault ?? _assumption) is { } words ? $"the {kind} {words}" : null;
            return (shape, _fault is null ? null : doubt, doubt);
        }

        var fault = $"the {kind} {_fault ?? _parts.Lack ?? "has a value out of range"}";
        return _parts.Remainder() is var (remainder, outcome)
            ? (remainder, fault, $"{fault}, so {outcome}")
            : (null, fault, null);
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
                    ReadMeasure(name, isAngle: false);
                    break;
                case "orientation" or "startAngle" or "openingAngle":
                    ReadMeasure(name, isAngle: true);
                    break;
                case "exterior" or "outerBoundaryIs":
                    _fatalFault ??= ++_exteriors > 1 ? "has two exteriors" : null;
                    ReadParts(ring);
                    break;
                case "interior" or "innerBoundaryIs":
                    _parts.Holes.Add([]);
                    ReadParts(_parts.Holes[^1]);
                    break;
                case "base" or "Polygon" or "LinearRing" or "pointProperty" or "Point":
                    ReadParts(ring);
                    break;
                case not ("name" or "description" or "metaDataProperty"):
                    // It may be a misspelt vertex, and without it the rest would be a different shape.
                    MarkBroken(ring, "has an unknown part");
                    break;
            }
        }
    }

    private void ReadReferenceSystem()
    {
        if ((_xml.Attribute("srsName") ?? _xml.Attribute("srsname")) is { Length: > 0 } system)
        {
            const string Other = "has an srsName other than EPSG 4326 or 4979";
            _isLongitudeFirst = GmlNames.IsLongitudeFirst(system);
            _dimension = GmlNames.DimensionOf(system);
            if (_isLongitudeFirst)
            {
                _fault = $"{Other}, by which its longitude comes first";
            }
            else if (GmlNames.IsNearWgs84(system))
            {
                _fault ??= $"{Other}, which may put it a few metres off";
            }
            else if (_dimension is null)
            {
                _fatalFault ??= Other;
            }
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
        if (positions is null && name == "pos" && GmlValues.PositionWithoutAltitude(text) is { } flat)
        {
            _fault ??= "has an unreadable altitude";
            positions = [flat];
        }

        if (positions is null)
        {
            MarkBroken(ring, "has unreadable or ambiguous coordinates");
            positions = name != "pos" && _parts.HasRing ? GmlValues.StartOfRing(text) : [];
        }

        ring.AddRange(positions.Select(read =>
            _isLongitudeFirst ? new Position(read.Longitude, read.Latitude, read.Altitude) : read));
    }

    private void ReadMeasure(string name, bool isAngle)
    {
        var (unit, damage) = (_xml.Attribute("uom"), _xml.Damage);
        var number = GmlValues.Measure(_xml.Text());
        _damageInMeasures += _xml.Damage - damage;
        if (number is null)
        {
            _fault ??= $"has an unreadable or ambiguous {name}";
        }

        var value = number is null ? double.NaN : number.Value * ScaleOf(name, unit, number.Value, isAngle);
        if (!_parts.Measures.TryAdd(name, value))
        {
            _fault ??= $"gives its {name} twice";
            _parts.Measures[name] = double.NaN;
        }
    }

    /// <summary>A missing or impossible unit is read as the one that RFC 5491 allows. An unknown unit gives NaN.</summary>
    private double ScaleOf(string name, string? unit, double number, bool isAngle)
    {
        var standard = isAngle ? "degrees" : "metres";
        if (string.IsNullOrEmpty(unit))
        {
            _assumption ??= $"has no unit for its {name}, which was read as {standard}";
            return 1;
        }

        var (metres, degrees) = (GmlNames.MetresIn(unit), GmlNames.DegreesIn(unit));
        if (metres is null && degrees is null)
        {
            _fault ??= $"has an unknown unit for its {name}";
            return double.NaN;
        }

        var isTooManyRadians = degrees == GmlNames.DegreesInRadian && Math.Abs(number) > 7;
        if ((isAngle ? degrees : metres) is { } scale && !isTooManyRadians)
        {
            return scale;
        }

        _fault ??= $"has the wrong unit for its {name}, which was read as {standard}";
        return 1;
    }

    private void MarkBroken(List<Position> ring, string fault)
    {
        _fault ??= fault;
        if (ring == _parts.Positions)
        {
            _parts.IsRingBroken |= _parts.HasRing;
        }
    }
}
