using NetTopologySuite.Geometries;
using NetTopologySuite.LinearReferencing;
using Ng911.Location;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Civic;

/// <summary>Stored by number.</summary>
internal enum CivicKind
{
    Address = 0,
    LeftSide = 1,
    RightSide = 2,
    Area = 3,
}

/// <summary>Stored by number.</summary>
internal enum Parity
{
    Both = 0,
    Odd = 1,
    Even = 2,
    None = 3,
}

/// <summary>An address point, one side of a road's centre line, or a civic boundary such as a town's.</summary>
internal sealed class CivicRecord(CivicKind kind, Labels labels, Geometry shape)
{
    // Service boundaries often follow a centre line, so a house must be put on its own side of it.
    private const double SetbackMetres = 10;

    // A point as a geometry takes more room than all the rest, and there may be millions.
    private readonly Geometry? _shape = shape is Point ? null : shape;
    private readonly (double X, double Y) _point = shape is Point point ? (point.X, point.Y) : default;

    public CivicKind Kind => kind;

    public Labels Labels => labels;

    public Geometry Shape => _shape ?? new Point(_point.X, _point.Y);

    public Envelope Extent => _shape?.EnvelopeInternal ?? new Envelope(_point.X, _point.X, _point.Y, _point.Y);

    /// <summary>The number at the start of the line; for an address point, its number.</summary>
    public int From { get; init; }

    public int To { get; init; }

    public Parity Parity { get; init; }

    public string? Prefix { get; init; }

    public string? Suffix { get; init; }

    public string? Building { get; init; }

    public string? Unit { get; init; }

    public Period Period { get; init; } = Period.Always;

    public bool Holds(int number) => number >= Math.Min(From, To) && number <= Math.Max(From, To)
        && (Parity == Parity.Both || Parity == (number % 2 == 0 ? Parity.Even : Parity.Odd));

    /// <summary>Where a house is; along a road, in proportion to its number.</summary>
    public Position PositionOf(int number) => Along(From == To ? 0.5 : (double)(number - From) / (To - From));

    /// <summary>Enough positions to tell whether all of it lies with one PSAP.</summary>
    public IEnumerable<Position> Samples() => _shape is null ? [Along(0)] : [Along(0), Along(0.5), Along(1)];

    /// <summary>The address as the GIS data spells it.</summary>
    /// <param name="suffix">Stands in where the record has none, as a road's range never has.</param>
    public CivicAddress ToAddress(int? number, bool withUnit = false, string? suffix = null)
    {
        (string Name, string? Value)[] elements =
        [
            .. Labels.Elements.Select(element => (element, labels[element])),
            ("HNP", number is null ? null : Prefix is [.., >= '0' and <= '9'] ? $"{Prefix}-" : Prefix),
            ("HNO", number is null ? null : FormattableString.Invariant($"{number}")),
            ("HNS", number is null ? null : Suffix ?? suffix),
            ("BLD", withUnit ? Building : null),
            ("UNIT", withUnit ? Unit : null),
        ];
        return new CivicAddress(
            elements.Where(pair => pair.Value is not null).Select(pair => KeyValuePair.Create(pair.Name, pair.Value!)));
    }

    private Position Along(double share)
    {
        if (_shape is null)
        {
            return new Position(_point.Y, _point.X);
        }

        // The very end is a junction, where the next boundary may begin.
        var line = new LengthIndexedLine(_shape);
        var distance = Math.Clamp(share, 0.02, 0.98) * line.EndIndex;
        var (here, ahead) = (line.ExtractPoint(distance), line.ExtractPoint(distance + (0.001 * line.EndIndex)));
        var heading = double.RadiansToDegrees(
            Math.Atan2((ahead.X - here.X) * Math.Cos(double.DegreesToRadians(here.Y)), ahead.Y - here.Y));
        return Wgs84.Travel(new Position(here.Y, here.X), heading + (kind == CivicKind.LeftSide ? -90 : 90), SetbackMetres);
    }
}
