using System.Xml;

namespace Ng911.Location.Xml;

/// <summary>Writes the shapes of RFC 5491 §5.2.</summary>
internal static class GmlWriter
{
    private const string Metres = "urn:ogc:def:uom:EPSG::9001";
    private const string Degrees = "urn:ogc:def:uom:EPSG::9102";

    public static void WriteShape(this XmlWriter xml, Shape shape)
    {
        // Circles, ellipses and arc bands are flat by definition; a solid with no altitude can only be written as flat.
        var hasAltitude = shape is PointShape { Position.Altitude: not null } or PolygonShape { HasAltitude: true }
            or { VerticalUncertaintyMetres: not null };
        void Start(string prefix, string name)
        {
            xml.WriteStartElement(prefix, name, prefix == "gml" ? Namespaces.Gml : Namespaces.GeoShape);
            xml.WriteAttributeString("srsName", hasAltitude ? "urn:ogc:def:crs:EPSG::4979" : "urn:ogc:def:crs:EPSG::4326");
        }

        switch (hasAltitude ? shape : shape.Flat)
        {
            case PointShape point:
                Start("gml", "Point");
                xml.WritePosition(point.Position);
                break;
            case PolygonShape polygon:
                Start("gml", "Polygon");
                xml.WriteExterior(polygon.Vertices);
                break;
            case CircleShape circle:
                Start("gs", "Circle");
                xml.WritePosition(circle.Center);
                xml.WriteMeasures(Metres, ("radius", circle.Radius));
                break;
            case EllipseShape ellipse:
                Start("gs", "Ellipse");
                xml.WritePosition(ellipse.Center);
                xml.WriteMeasures(Metres, ("semiMajorAxis", ellipse.SemiMajorAxis), ("semiMinorAxis", ellipse.SemiMinorAxis));
                xml.WriteMeasures(Degrees, ("orientation", ellipse.Orientation));
                break;
            case ArcBandShape band:
                Start("gs", "ArcBand");
                xml.WritePosition(band.Origin);
                xml.WriteMeasures(Metres, ("innerRadius", band.InnerRadius), ("outerRadius", band.OuterRadius));
                xml.WriteMeasures(Degrees, ("startAngle", band.StartAngle), ("openingAngle", band.OpeningAngle));
                break;
            case SphereShape sphere:
                Start("gs", "Sphere");
                xml.WritePosition(sphere.Center);
                xml.WriteMeasures(Metres, ("radius", sphere.Radius));
                break;
            case EllipsoidShape solid:
                Start("gs", "Ellipsoid");
                xml.WritePosition(solid.Center);
                xml.WriteMeasures(Metres, ("semiMajorAxis", solid.SemiMajorAxis), ("semiMinorAxis", solid.SemiMinorAxis));
                xml.WriteMeasures(Metres, ("verticalAxis", solid.VerticalAxis));
                xml.WriteMeasures(Degrees, ("orientation", solid.Orientation));
                break;
            case PrismShape prism:
                Start("gs", "Prism");
                xml.WriteStartElement("base", Namespaces.GeoShape);
                xml.WriteStartElement("gml", "Polygon", Namespaces.Gml);
                xml.WriteExterior(prism.Base.Vertices);
                xml.WriteEndElement();
                xml.WriteEndElement();
                xml.WriteMeasures(Metres, ("height", prism.Height));
                break;
        }

        xml.WriteEndElement();
    }

    private static void WriteExterior(this XmlWriter xml, IReadOnlyList<Position> vertices)
    {
        xml.WriteStartElement("exterior", Namespaces.Gml);
        xml.WriteStartElement("LinearRing", Namespaces.Gml);
        xml.WriteElementString("posList", Namespaces.Gml, string.Join(' ', vertices.Append(vertices[0]).Select(TextOf)));
        xml.WriteEndElement();
        xml.WriteEndElement();
    }

    private static void WritePosition(this XmlWriter xml, Position position) =>
        xml.WriteElementString("gml", "pos", Namespaces.Gml, TextOf(position));

    private static void WriteMeasures(this XmlWriter xml, string unit, params ReadOnlySpan<(string Name, double Value)> measures)
    {
        foreach (var (name, value) in measures)
        {
            xml.WriteStartElement(name, Namespaces.GeoShape);
            xml.WriteAttributeString("uom", unit);
            xml.WriteString(XmlOutput.Number(value));
            xml.WriteEndElement();
        }
    }

    private static string TextOf(Position position) =>
        FormattableString.Invariant($"{position.Latitude} {position.Longitude} {position.Altitude}").TrimEnd();
}
