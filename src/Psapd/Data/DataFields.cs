using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Data;

/// <summary>A labelled value for a call-taker to read.</summary>
/// <param name="IsUrgent">It tells of injury, fire or the like.</param>
internal sealed record DataField(string Label, string Value, bool IsUrgent = false);

/// <summary>
/// Turns a block of XML into labelled values. It goes by the document's own element names rather than by a schema, so a block
/// of a kind that we have never seen is still shown whole.
/// </summary>
internal static partial class DataFields
{
    private const int MostFields = 200;
    private const int DeepestNesting = 32;

    // In xCard (RFC 6351) and NIEM these name a value's type or a part of it, and the element around them says what it means.
    private static readonly string[] ValueParts =
    [
        "text", "uri", "date", "date-time", "integer", "language-tag", "sex", "utc-offset",
        "surname", "given", "additional", "prefix", "suffix",
        "pobox", "ext", "street", "locality", "region", "code", "country", "MeasurePointValue", "MeasureUnitText",
    ];

    private static readonly string[] Bookkeeping = ["parameters", "DataProviderReference", "key", "photo", "logo"];

    private static readonly Dictionary<string, string> PlainNames = new()
    {
        ["fn"] = "Name",
        ["n"] = "Name parts",
        ["adr"] = "Address",
        ["tel"] = "Telephone",
        ["org"] = "Organisation",
        ["lang"] = "Language",
        ["bday"] = "Birthday",
        ["tz"] = "Time zone",
        ["DataProviderString"] = "Provider",
        ["ItemMakeName"] = "Make",
        ["ItemModelName"] = "Model",
        ["ItemModelYearDate"] = "Year",
    };

    /// <summary>Null if the text is not well-formed XML of sane depth. DTDs are refused.</summary>
    public static XElement? Parse(string text)
    {
        try
        {
            using var probe = XmlReader.Create(new StringReader(text.Trim()));
            while (probe.Read())
            {
                if (probe.Depth > DeepestNesting)
                {
                    return null;
                }
            }

            return XElement.Parse(text.Trim());
        }
        catch (XmlException)
        {
            return null;
        }
    }

    /// <summary>What the root element says the block is; null if it does not say.</summary>
    public static string? KindOf(XElement root) => root.Name.LocalName switch
    {
        "AutomatedCrashNotification" or "VehicularEmergencyIncident" => "VEDS",
        "alert" => "cap",
        var name => name.StartsWith("EmergencyCallData.", StringComparison.Ordinal) ? name.Split('.', 2)[1] : null,
    };

    public static string TitleOf(string kind) => kind switch
    {
        "VEDS" => "Vehicle crash",
        "cap" => "Alert",
        "eido" => "Incident data",
        _ => Sentence(kind.Replace("Info", "")),
    };

    /// <summary>The urgent ones first. What is not XML is shown as one value.</summary>
    public static IReadOnlyList<DataField> Of(DataBlock block) => block.Content switch
    {
        null => [],
        var text when Parse(text) is { } root => [.. Flatten(root).OrderBy(field => !field.IsUrgent).Take(MostFields)],
        var text => [new DataField("Text", text.Trim())],
    };

    private static IEnumerable<DataField> Flatten(XElement element)
    {
        var children = element.Elements().Where(child => !Bookkeeping.Contains(child.Name.LocalName)).ToList();
        if (!children.TrueForAll(child => ValueParts.Contains(child.Name.LocalName)))
        {
            return children.SelectMany(Flatten);
        }

        var separator = element.Name.LocalName == "adr" ? ", " : " ";
        var parts = element.HasElements ? children.Select(child => child.Value) : [element.Value];
        var tidied = parts.Select(part => Spaces().Replace(part, " ").Trim()).Where(part => part.Length > 0);
        var value = string.Join(separator, tidied);
        var name = element.Name.LocalName;
        var shown = value switch { "true" => "yes", "false" => "no", _ => value };
        if (value.Length == 0)
        {
            return [];
        }

        var label = PlainNames.GetValueOrDefault(name) ?? Sentence(name);
        return [new DataField(label, shown, shown == "yes" && Alarming().IsMatch(name))];
    }

    // "AirbagDeployedIndicator" reads as "Airbag deployed".
    private static string Sentence(string name)
    {
        var words = Word().Matches(TypeSuffix().Replace(name, ""))
            .Select(word => word.Value.All(char.IsUpper) ? word.Value : word.Value.ToLowerInvariant());
        return string.Join(' ', words) is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : name;
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex("(?<=.)(Indicator|CategoryCode|Measure|Value|Text)$")]
    private static partial Regex TypeSuffix();

    [GeneratedRegex("Injury|Fire|Leaking|Deployed|Rollover|MultipleImpacts|Hazardous")]
    private static partial Regex Alarming();
}
