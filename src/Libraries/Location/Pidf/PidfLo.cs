using System.Xml;
using Ng911.Location.Pidf;
using Ng911.Location.Xml;

namespace Ng911.Location;

/// <summary>What a PIDF-LO document gave.</summary>
public sealed record PidfLoReading
{
    /// <summary>The places that have a shape, an address or motion: devices, then tuples, then persons (RFC 5491 §3).</summary>
    public IReadOnlyList<Place> Places { get; init => field = new ValueList<Place>(value); } = [];

    public string? Entity { get; init; }

    /// <summary>The document ended early. Its shapes are whole, but an address may lack its later elements.</summary>
    public bool IsCutOff { get; init; }

    /// <summary>What was wrong, if anything; there may be usable places all the same. It never quotes the document.</summary>
    public string? Fault { get; init; }
}

/// <summary>The Presence Information Data Format Location Object (RFC 4119, 5139, 5491, 5962, 6848 and 7459).</summary>
public static class PidfLo
{
    public const string MediaType = "application/pidf+xml";

    /// <summary>Reads whatever can be trusted in a document, and never throws.</summary>
    /// <param name="charset">The charset parameter of the body's media type, if it had one.</param>
    public static PidfLoReading Read(ReadOnlyMemory<byte> document, string? charset = null)
    {
        var text = XmlEncoding.Decode(document.Span, charset);
        var reader = new PresenceReader();
        if (TryRead(reader, text))
        {
            return reader.Finish(damage: null);
        }

        var repaired = new XmlRepairer(text);
        reader = new PresenceReader();
        TryRead(reader, repaired.Text);
        var damage = string.IsNullOrWhiteSpace(text) ? "the document is empty"
            : repaired.IsCutOff ? "the document is cut off"
            : repaired.HadDoctype ? "the document has a DTD, which was ignored"
            : "the document is not well-formed XML";
        return reader.Finish(damage) with { IsCutOff = repaired.IsCutOff };
    }

    /// <summary>
    /// Writes a schema-valid document in UTF-8, whatever text the values hold. A shape that is not
    /// <see cref="Shape.IsValid"/> is left out.
    /// </summary>
    /// <param name="entity">The caller's URI; text with no scheme becomes a <c>pres:</c> URI.</param>
    public static byte[] Write(string entity, params IReadOnlyList<Place> places) =>
        XmlOutput.Document(xml => xml.WritePresence(XmlOutput.AnyUri(entity, "pres"), places));

    private static bool TryRead(PresenceReader reader, string text)
    {
        try
        {
            using var xml = new XmlCursor(text);
            xml.Root();
            reader.Search(xml);
            return true;
        }
        catch (XmlException)
        {
            return false;
        }
    }
}
