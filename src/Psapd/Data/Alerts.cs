using System.Xml.Linq;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>
/// Non-interactive calls (RFC 8876): a MESSAGE with an alert in the Common Alerting Protocol, from a sensor or a beacon. One is
/// queued like a text. It is never refused with 425, since a call-taker can do more with a garbled alert than its sender can.
/// </summary>
internal static class Alerts
{
    /// <summary>Stands for the texter on the lines of an alert.</summary>
    public const string Author = "Automatic alert";

    private const string Purpose = "EmergencyCallData.cap";

    // RFC 8876's type, and two that senders used before it.
    private static readonly string[] MediaTypes =
        ["application/emergencycalldata.cap+xml", "application/common-alerting-protocol+xml", "application/cap+xml"];

    private static readonly string[] Telling = ["event", "headline", "description"];

    public static bool IsAlert(SipRequest message) => LinkIn(message) is not null || PartIn(message) is not null;

    /// <summary>The alert in a line. The whole of it is among the call's data.</summary>
    public static string Summary(SipRequest message)
    {
        var alert = DocumentIn(message);
        string? Value(string name) =>
            alert?.Descendants().FirstOrDefault(element => element.Name.LocalName == name)?.Value.Trim().TrimEnd('.');
        string?[] words =
        [
            Value("status")?.ToUpperInvariant() is ("EXERCISE" or "SYSTEM" or "TEST" or "DRAFT") and var status
                ? $"{status}, not a real alert"
                : null,
            Value("msgType") is { } type and not "Alert" ? type : null,
            .. Telling.Select(Value),
        ];
        var summary = string.Join(". ", words.Where(word => !string.IsNullOrEmpty(word)).Distinct());
        return $"{(summary.Length > 0 ? summary : "See the call's data")}. A machine sent this, and may not read replies.";
    }

    /// <summary>The value of AlertMsg-Error (§5.2), or null if nothing is wrong.</summary>
    public static string? ErrorIn(SipRequest message) => PartIn(message) switch
    {
        null when LinkIn(message)?.Scheme == "cid" => "101;message=\"Alert payload was not present or could not be found\"",
        not null when DocumentIn(message) is null => "103;message=\"Alert payload was corrupted\"",
        _ => null,
    };

    private static AbsoluteUri? LinkIn(SipRequest message) => message.Headers.Addresses("Call-Info")
        .FirstOrDefault(info => Purpose.Equals(info.Parameters["purpose"], StringComparison.OrdinalIgnoreCase))?.Uri;

    private static BodyPart? PartIn(SipRequest message) =>
        message.Parts().FirstOrDefault(part => MediaTypes.Contains(part.MediaType));

    private static XElement? DocumentIn(SipRequest message) =>
        PartIn(message) is { } part ? DataFields.Parse(part.ReadText()) : null;
}
