using System.Globalization;
using System.Xml;
using Ng911.Location.Xml;

namespace Ng911.Location.Pidf;

/// <summary>Writes a presence document with one holder for each place (RFC 5491 §3, rules 1 to 3).</summary>
internal static class PresenceWriter
{
    public static void WritePresence(this XmlWriter xml, string entity, IReadOnlyList<Place> places)
    {
        xml.WriteStartElement("presence", Namespaces.Pidf);
        xml.WriteAttributeString("xmlns", "gp", null, Namespaces.Geopriv);
        xml.WriteAttributeString("xmlns", "gml", null, Namespaces.Gml);
        xml.WriteAttributeString("entity", entity);

        // The schema puts tuples before everything else.
        foreach (var (index, place) in places.OrderBy(place => place.Holder != PlaceHolder.Tuple).Index())
        {
            xml.WriteHolder($"place{index + 1}", entity, place);
        }

        xml.WriteEndElement();
    }

    private static void WriteHolder(this XmlWriter xml, string id, string entity, Place place)
    {
        if (place.Holder == PlaceHolder.Tuple)
        {
            xml.WriteStartElement("tuple", Namespaces.Pidf);
            xml.WriteAttributeString("id", id);
            xml.WriteStartElement("status", Namespaces.Pidf);
            xml.WriteGeopriv(place);
            xml.WriteEndElement();
            xml.WriteOptional("timestamp", Namespaces.Pidf, XmlOutput.Time(place.Timestamp));
        }
        else
        {
            var isDevice = place.Holder == PlaceHolder.Device;
            xml.WriteStartElement("dm", isDevice ? "device" : "person", Namespaces.DataModel);
            xml.WriteAttributeString("id", id);
            xml.WriteGeopriv(place);

            // RFC 4479 §5 requires a deviceID, and the entity is the only name that we have for the device.
            xml.WriteOptional("deviceID", Namespaces.DataModel, isDevice ? entity : null);
            xml.WriteOptional("timestamp", Namespaces.DataModel, XmlOutput.Time(place.Timestamp));
        }

        xml.WriteEndElement();
    }

    private static void WriteGeopriv(this XmlWriter xml, Place place)
    {
        xml.WriteStartElement("geopriv", Namespaces.Geopriv);
        xml.WriteStartElement("location-info", Namespaces.Geopriv);
        if (place.Shape is { IsValid: true } shape)
        {
            xml.WriteShape(shape);
        }

        xml.WriteOptional("doubt", Namespaces.Ng911Pidf, place.Shape is null ? null : place.Doubt);
        if (place.Confidence is { } confidence)
        {
            xml.WriteConfidence(confidence);
        }

        if (place.Civic is { } address)
        {
            xml.WriteAddress(address);
        }

        if (place.Motion is { } motion)
        {
            xml.WriteMotion(motion);
        }

        xml.WriteEndElement();
        xml.WriteUsageRules(place.UsageRules);
        xml.WriteOptional("method", Namespaces.Geopriv, place.Method);
        xml.WriteEndElement();
    }

    private static void WriteConfidence(this XmlWriter xml, Confidence confidence)
    {
        xml.WriteStartElement("con", "confidence", Namespaces.Confidence);
        xml.WriteAttributeString("pdf", confidence.Distribution.ToString().ToLowerInvariant());

        // RFC 7459 §7 admits neither 0 nor 100.
        xml.WriteString(confidence.Percent is > 0 and <= 100 and double percent
            ? Math.Clamp(percent, 0.001, 99.999).ToString("0.###", CultureInfo.InvariantCulture)
            : "unknown");
        xml.WriteEndElement();
    }

    private static void WriteMotion(this XmlWriter xml, Motion motion)
    {
        void WriteNumbers(string name, double? first, double? second = null)
        {
            var numbers = new[] { first, second }.TakeWhile(number => double.IsFinite(number ?? double.NaN));
            xml.WriteOptional(name, Namespaces.Dynamic, string.Join(' ', numbers.OfType<double>().Select(XmlOutput.Number)));
        }

        xml.WriteStartElement("dyn", "Dynamic", Namespaces.Dynamic);
        WriteNumbers("orientation", motion.Orientation?.Bearing, motion.Orientation?.Elevation);
        WriteNumbers("speed", motion.Speed);
        WriteNumbers("heading", motion.Heading?.Bearing, motion.Heading?.Elevation);
        xml.WriteEndElement();
    }

    private static void WriteUsageRules(this XmlWriter xml, UsageRules rules)
    {
        var retransmission = rules.RetransmissionAllowed is { } isAllowed ? XmlConvert.ToString(isAllowed) : null;
        var ruleset = rules.ExternalRuleset is { } uri ? XmlOutput.AnyUri(uri, "urn") : null;
        xml.WriteStartElement("usage-rules", Namespaces.Geopriv);
        xml.WriteOptional("retransmission-allowed", Namespaces.BasicPolicy, retransmission);
        xml.WriteOptional("retention-expiry", Namespaces.BasicPolicy, XmlOutput.Time(rules.RetentionExpiry));
        xml.WriteOptional("external-ruleset", Namespaces.BasicPolicy, ruleset);
        xml.WriteOptional("note-well", Namespaces.BasicPolicy, rules.NoteWell);
        xml.WriteEndElement();
    }
}
