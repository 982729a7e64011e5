using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;
using static System.FormattableString;

namespace Ng911.Rescue.Beacons;

/// <summary>An alert as a non-interactive emergency call (RFC 8876): a MESSAGE with a PIDF-LO and a CAP document.</summary>
internal static class AlertMessage
{
    private static readonly XNamespace Cap = "urn:oasis:names:tc:emergency:cap:1.2";

    /// <param name="alert">One that has a position.</param>
    public static SipRequest For(Alert alert, SipUri esrp, string domain, DateTimeOffset now)
    {
        // Each beacon is a caller of its own, so that a later pass joins what the call-taker already has.
        var sender = SipUri.Of($"beacon-{alert.HexId ?? alert.Id}", domain);
        var (revision, contentId) = ($"{alert.Id}-{alert.DetectionKeys.Count}", $"{Tokens.New()}@{domain}");
        var message = SipRequest.Create("MESSAGE", ServiceUrn.Sos.Uri, new NameAddress(sender, "Distress beacon"));
        message.Headers.Add("Route", $"<{esrp.WithoutHeaders().With("lr")}>");
        message.Headers.Add("Call-Info", $"<cid:{contentId}>;purpose=EmergencyCallData.cap");
        message.Headers.Add(TextMessage.IdHeader, revision);
        var document = new BodyPart(
            "application/EmergencyCallData.cap+xml",
            Encoding.UTF8.GetBytes($"{Document(alert, revision, sender, now)}"),
            contentId);
        document.Headers.Add("Content-Disposition", "by-reference;handling=optional");
        message.SetBody(document, ConveyedLocation.Refer(message, PlaceOf(alert), $"{sender}", domain));
        return message;
    }

    public static string MethodOf(Alert alert) => alert.IsEncodedPosition ? "GNSS" : "Doppler";

    /// <summary>What the position rests on, and what is still in doubt.</summary>
    public static string Describe(Alert alert)
    {
        string?[] sentences =
        [
            alert.Reason,
            Invariant($"Passes: {alert.Passes}, the last at {alert.LastTime.UtcDateTime:yyyy-MM-dd HH:mm} UTC."),
            alert.Mirror is { } mirror
                ? Invariant($"It may instead be at {mirror} ({(1 - alert.Probability) * 100:0}%).")
                : null,
            alert.ExpectedError is { } error ? $"Expected error: {error.Text}." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static Place PlaceOf(Alert alert) => new()
    {
        Shape = new CircleShape(alert.Position!.Value, Math.Round(1000 * (alert.ErrorRadiusKm ?? 0))),
        Confidence = new Confidence(Math.Floor(95 * alert.Probability)),
        Method = MethodOf(alert),
        Timestamp = alert.LastTime,
        Holder = PlaceHolder.Device,
    };

    // RFC 8876 §4.2: incidents must be there, and the area is left to the PIDF-LO.
    private static XElement Document(Alert alert, string revision, SipUri sender, DateTimeOffset now)
    {
        XElement? Parameter(string name, object? value) => value is null
            ? null
            : new(Cap + "parameter", new XElement(Cap + "valueName", name), new XElement(Cap + "value", value));
        return new XElement(
            Cap + "alert",
            new XElement(Cap + "identifier", revision),
            new XElement(Cap + "sender", $"{sender}"),
            new XElement(Cap + "sent", now.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'-00:00'", CultureInfo.InvariantCulture)),
            new XElement(Cap + "status", "Actual"),
            new XElement(Cap + "msgType", "Alert"),
            new XElement(Cap + "scope", "Private"),
            new XElement(Cap + "incidents", alert.Id),
            new XElement(
                Cap + "info",
                new XElement(Cap + "category", "Rescue"),
                new XElement(Cap + "event", alert.HexId is null ? "Distress beacon" : $"Distress beacon {alert.HexId}"),
                new XElement(Cap + "urgency", "Immediate"),
                new XElement(Cap + "severity", "Severe"),
                new XElement(Cap + "certainty", alert.Advice == Advice.Act ? "Likely" : "Possible"),
                new XElement(Cap + "description", Describe(alert)),
                Parameter("Signal", $"{alert.Signal}"),
                Parameter("Grade", $"{alert.Grade}"),
                Parameter("Country code", alert.CountryCode)));
    }
}
