using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace Ng911.Location.Xml;

/// <summary>Writes documents, and values in the forms that XML Schema's types demand.</summary>
internal static partial class XmlOutput
{
    private static readonly XmlWriterSettings Settings = new() { Encoding = new UTF8Encoding(false) };

    public static byte[] Document(Action<XmlWriter> writeRoot)
    {
        using var bytes = new MemoryStream();
        using (var xml = XmlWriter.Create(bytes, Settings))
        {
            writeRoot(xml);
        }

        return bytes.ToArray();
    }

    /// <summary>Writes an element with any text in it, or nothing if the text is blank.</summary>
    public static void WriteOptional(this XmlWriter xml, string name, string space, string? text)
    {
        if (OneLine.Of(text) is { } line)
        {
            xml.WriteElementString(name, space, line);
        }
    }

    public static void WriteLanguage(this XmlWriter xml, string? language)
    {
        if (language is not null && LanguageTag().IsMatch(language))
        {
            xml.WriteAttributeString("xml", "lang", null, language);
        }
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string? Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    /// <summary>Any text as an xs:anyURI, by percent-encoding what a URI cannot hold.</summary>
    public static string AnyUri(string text, string defaultScheme)
    {
        var line = OneLine.Of(text) ?? "unknown";
        var uri = Scheme().IsMatch(line) ? line : $"{defaultScheme}:{line}";
        return NotForUri().Replace(uri, match => Uri.EscapeDataString(match.Value));
    }

    [GeneratedRegex(@"^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*\z")]
    private static partial Regex LanguageTag();

    [GeneratedRegex("^[A-Za-z][A-Za-z0-9+.-]*:")]
    private static partial Regex Scheme();

    // Foreign characters; a '%' that begins no escape; a "//" that no host follows.
    [GeneratedRegex(
        @"[^A-Za-z0-9._~!$&'()*+,;=:@/?%-]+|%(?![0-9A-Fa-f]{2})|(?<=^[^:]+:)//(?![A-Za-z0-9.-]+(:[0-9]{1,5})?([/?]|\z))")]
    private static partial Regex NotForUri();
}
