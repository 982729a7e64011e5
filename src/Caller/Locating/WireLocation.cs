using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>The binary forms of location that DHCP and LLDP-MED share.</summary>
internal static class WireLocation
{
    private const int Metres = 1;
    private const int Floors = 2;

    // RFC 4776 §3.4, from CAtype 16 on.
    private static readonly string[] Elements =
        "PRD POD STS HNO HNS LMK LOC NAM PC BLD UNIT FLR ROOM PLC PCN POBOX ADDCODE SEAT RD RDSEC RDBR RDSUBBR PRM POM".Split(
            ' ');

    /// <summary>RFC 4776. Null if it is cut short, since what is missing could be the house or the floor.</summary>
    public static Place? Civic(ReadOnlySpan<byte> bytes)
    {
        // The first byte says whose address it is, and 0 is the DHCP server's own, which may be in another town.
        if (bytes is not [1 or 2, _, _, ..])
        {
            return null;
        }

        List<KeyValuePair<string, string>> elements = [new("country", Encoding.ASCII.GetString(bytes[1..3]).ToUpperInvariant())];
        for (bytes = bytes[3..]; bytes is [var type, var length, .. var rest] && length <= rest.Length; bytes = rest[length..])
        {
            if ((type is >= 1 and <= 6 ? $"A{type}" : Elements.ElementAtOrDefault(type - 16)) is { } name)
            {
                elements.Add(new(name, Encoding.UTF8.GetString(rest[..length])));
            }
        }

        return bytes.IsEmpty ? new Place { Civic = new CivicAddress(elements) } : null;
    }

    /// <summary>RFC 6225. Option 144 gives an uncertainty; option 123 and LLDP-MED say how many bits count.</summary>
    public static Place? Coordinates(ReadOnlySpan<byte> bytes, bool hasUncertainty)
    {
        if (bytes.Length != 16)
        {
            return null;
        }

        var bits = BinaryPrimitives.ReadInt128BigEndian(bytes);
        long Signed(int start, int length) => (long)(bits << start >> (128 - length));
        int Unsigned(int start, int length) => (int)(Signed(start, length) & ((1L << length) - 1));
        (double Middle, double? Reach) Axis(int start, int length, int fraction)
        {
            var (quality, value) = (Unsigned(start, 6), Math.ScaleB(Signed(start + 6, length), -fraction));
            var reach = Math.ScaleB(1, length - fraction - quality - 1);
            return quality == 0 || quality > length || (hasUncertainty && Unsigned(120, 2) != 1) ? (value, null)
                : hasUncertainty ? (value, reach)
                : ((Math.Floor(value / (2 * reach)) * 2 * reach) + reach, reach);
        }

        var (latitude, longitude, altitude, unit) = (Axis(0, 34, 25), Axis(40, 34, 25), Axis(84, 30, 8), Unsigned(80, 4));
        var centre = new Position(latitude.Middle, longitude.Middle);
        var corner = new Position(
            Math.Clamp(centre.Latitude + (latitude.Reach ?? 0), -90, 90), centre.Longitude + (longitude.Reach ?? 0));
        var (radius, raised) =
            (Math.Ceiling(centre.MetresTo(corner)), centre with { Altitude = unit == Metres ? altitude.Middle : null });
        Shape shape = latitude.Reach is null || longitude.Reach is null ? new PointShape(raised)
            : unit == Metres && altitude.Reach is { } vertical ? new EllipsoidShape(raised, radius, radius, vertical, 0)
            : new CircleShape(centre, radius);
        var floor = Math.ScaleB(Signed(90, 30), -8).ToString("0.#", CultureInfo.InvariantCulture);

        // All zeros means that the switch has no location configured.
        return shape.IsValid && (Signed(6, 34), Signed(46, 34)) != (0, 0)
            ? new Place { Shape = shape, Civic = unit == Floors ? new CivicAddress([new("FLR", floor)]) : null }
            : null;
    }

    /// <summary>The two forms of one wall socket's location, as one place.</summary>
    public static Place? Join(Place? civic, Place? coordinates, string method)
    {
        // A call is routed by its shape, and one that is coarser than the house may reach into a neighbour's area.
        const double HouseMetres = 100;
        var isCoarse = civic?.Civic?["HNO"] is not null && coordinates?.Shape?.UncertaintyMetres > HouseMetres;
        return (civic ?? coordinates) is null ? null : new Place
        {
            Shape = isCoarse ? null : coordinates?.Shape,
            Civic = civic?.Civic is { } address
                ? new([.. address.Elements, .. coordinates?.Civic?.Elements.ToList() ?? []])
                : coordinates!.Civic,
            Method = method,
        };
    }
}
