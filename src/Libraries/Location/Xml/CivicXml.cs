using System.Text.RegularExpressions;
using System.Xml;

namespace Ng911.Location.Xml;

/// <summary>The <c>civicAddress</c> element, in the namespace of RFC 5139 or the older one of RFC 4119.</summary>
internal static partial class CivicXml
{
    public static bool IsAtAddress(XmlCursor xml) => xml.Name == "civicAddress" && !xml.IsForeign;

    /// <summary>The elements that are whole; null if there are none.</summary>
    public static CivicAddress? Read(XmlCursor xml)
    {
        var language = xml.Language;
        List<KeyValuePair<string, string>> elements = [];
        List<CivicExtension> extensions = [];
        foreach (var name in xml.Children())
        {
            var (space, isStandard) = (xml.Namespace, !xml.IsForeign && CivicAddress.IsElementName(name));
            if (xml.Text() is not { } value)
            {
                continue;
            }

            if (isStandard)
            {
                elements.Add(KeyValuePair.Create(name, value));
            }
            else
            {
                extensions.Add(new CivicExtension(space, name, value));
            }
        }

        return new CivicAddress(elements, language, extensions) is { IsEmpty: false } address ? address : null;
    }

    public static void WriteAddress(this XmlWriter xml, CivicAddress address)
    {
        xml.WriteStartElement("ca", "civicAddress", Namespaces.Civic);
        xml.WriteLanguage(address.Language);
        foreach (var (name, given) in address.Elements)
        {
            if ((name == "country" ? CountryCodeOf(given) : given) is not { } value)
            {
                continue;
            }

            var isLater = CivicAddress.LaterNames.Contains(name);
            xml.WriteElementString(isLater ? "cae" : "ca", name, isLater ? Namespaces.LaterCivic : Namespaces.Civic, value);
        }

        foreach (var extension in address.Extensions.Where(IsWritable))
        {
            xml.WriteElementString(extension.Name, extension.Namespace, extension.Value);
        }

        xml.WriteEndElement();
    }

    // The schema wants two capitals, and a server that validates would refuse the whole request for anything else.
    private static string? CountryCodeOf(string text) => text.ToUpperInvariant().Replace(".", "") switch
    {
        "USA" or "UNITED STATES" => "US",
        "CAN" or "CANADA" => "CA",
        [>= 'A' and <= 'Z', >= 'A' and <= 'Z'] and var code => code,
        _ => null,
    };

    // The schema allows extensions only from other namespaces, and would validate one from GML or PIDF against its own
    // definition.
    private static bool IsWritable(CivicExtension extension) =>
        ElementName().IsMatch(extension.Name)
        && (Namespaces.IsForeign(extension.Namespace) || extension.Namespace == Namespaces.LaterCivic)
        && NamespaceName().IsMatch(extension.Namespace);

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_.-]*\z")]
    private static partial Regex ElementName();

    [GeneratedRegex(@"^(?!http://www\.w3\.org/)[A-Za-z][A-Za-z0-9+.-]*:[A-Za-z0-9._~:/?#@=+-]+\z")]
    private static partial Regex NamespaceName();
}
