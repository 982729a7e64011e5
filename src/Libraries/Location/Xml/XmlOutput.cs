using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace Ng911.Location.Xml;

/// <summary>Writes documents, and values in the forms that XML Schema's types demand.</summary>
internal static partial class XmlOutput
{
    private static readonly XmlWriterSettings Settings = new()
    {
        Encoding = new UTF8Encoding(false),
        ConformanceLevel = ConformanceLevel.Fragment,
    };

    // Making a writer and its buffers costs as much as writing a short document, so each thread keeps one.
    [ThreadStatic]
    private static (XmlWriter Xml, MemoryStream Bytes)? _idle;

    /// <param name="writeRoot">Writes one element, and ends it.</param>
    public static byte[] Document(Action<XmlWriter> writeRoot)
    {
        // The writer is taken out of the cache while in use, so one that an exception has left half-way is never reused.
        var (xml, bytes) = _idle ?? NewWriter();
        _idle = null;
        bytes.SetLength(0);
        bytes.Write("""<?xml version="1.0" encoding="utf-8"?>"""u8);
        writeRoot(xml);
        xml.Flush();
        _idle = xml.WriteState == WriteState.Prolog ? (xml, bytes) : throw new InvalidOperationException("An element is open.");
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
        time is { UtcDateTime: var utc } ? XmlConvert.ToString(utc, XmlDateTimeSerializationMode.Utc) : null;

    /// <summary>Any text as an xs:anyURI, by percent-encoding what a URI cannot hold.</summary>
    public static string AnyUri(string text, string defaultScheme)
    {
        var line = OneLine.Of(text) ?? "unknown";
        var uri = Scheme().IsMatch(line) ? line : $"{defaultScheme}:{line}";
        return NotForUri().Replace(uri, match => Uri.EscapeDataString(match.Value));
    }

    private static (XmlWriter, MemoryStream) NewWriter()
    {
        var bytes = new MemoryStream();
        return (XmlWriter.Create(bytes, Settings), bytes);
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
