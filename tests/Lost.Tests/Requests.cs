using System.Xml.Linq;

namespace Ng911.Lost.Tests;

/// <summary>Writes LoST requests by hand, and inspects responses.</summary>
internal static class Requests
{
    public const string Gml = "xmlns:g='http://www.opengis.net/gml'";
    public const string Point = "<g:Point srsName='urn:ogc:def:crs:EPSG::4326'><g:pos>0.5 0.5</g:pos></g:Point>";

    public static readonly XNamespace Ns = "urn:ietf:params:xml:ns:lost1";

    public static string Geodetic(string shape) => $"<location id='a' profile='geodetic-2d'>{shape}</location>";

    public static string Address(string elements) =>
        "<location id='a' profile='civic'><civicAddress "
        + $"xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'>{elements}</civicAddress></location>";

    public static string Find(string locations, string service = LostServer.Sos, string attributes = "") =>
        $"<findService xmlns='{Ns}' {Gml} {attributes}>{locations}<service>{service}</service></findService>";

    public static IEnumerable<string> PathOf(XElement response) =>
        response.Descendants(Ns + "via").Attributes("source").Select(via => via.Value);

    /// <summary>Does nothing without the corpus, which has the schema.</summary>
    public static async Task AssertSchemaValidAsync(params IEnumerable<XElement> messages)
    {
        if (Corpus.IsPresent)
        {
            using var scratch = new Scratch();
            var files = messages.Select((xml, index) => scratch.Write($"{index}.xml", xml.ToString()));
            await ChildProcess.OutputOfAsync(
                "xmllint", ["--noout", "--relaxng", Corpus.PathOf("schemas/lost/lost.rng"), .. files]);
        }
    }
}
