namespace Ng911.Location.Xml;

internal static class Namespaces
{
    public const string Pidf = Ietf + "pidf";
    public const string DataModel = Pidf + ":data-model";
    public const string Geopriv = Pidf + ":geopriv10";
    public const string BasicPolicy = Geopriv + ":basicPolicy";
    public const string Civic = Geopriv + ":civicAddr";
    public const string LaterCivic = Civic + ":ext";
    public const string Dynamic = Geopriv + ":dynamic";
    public const string Confidence = Ietf + "geopriv:conf";
    public const string Lost = Ietf + "lost1";
    public const string Held = Ietf + "geopriv:held";
    public const string HeldIdentity = Held + ":id";

    /// <summary>Our extension of LoST, by which a client asks which address a location is.</summary>
    public const string Ng911Lost = "urn:ng911:lost:1";

    /// <summary>Our extension of PIDF-LO, which keeps a doubt with its shape when that is stored or passed on.</summary>
    public const string Ng911Pidf = "urn:ng911:pidf:1";

    public const string Gml = "http://www.opengis.net/gml";
    public const string GeoShape = "http://www.opengis.net/pidflo/1.0";

    /// <summary>Stands in for the namespace of a prefix that the sender forgot to declare.</summary>
    public const string Undeclared = Ietf + "undeclared";

    private const string Ietf = "urn:ietf:params:xml:ns:";

    /// <summary>
    /// Senders mix up the IETF's and the OGC's namespaces (the examples of RFC 5222 do), so among those a local name decides.
    /// In anyone else's namespace, a familiar name may mean something else.
    /// </summary>
    public static bool IsForeign(string name) =>
        name.Length > 0
        && !name.StartsWith(Ietf, StringComparison.OrdinalIgnoreCase)
        && !name.Contains("opengis", StringComparison.OrdinalIgnoreCase);
}
