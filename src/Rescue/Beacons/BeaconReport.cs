using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ng911.Rescue.Beacons;

/// <summary>Messages and alerts, for a person or for a script.</summary>
internal static class BeaconReport
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerOptions.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Text(BeaconMessage message) => Lines(message.Fields);

    public static string Text(IReadOnlyList<Alert> alerts) => alerts.Count == 0
        ? "No alerts."
        : string.Join(Environment.NewLine + Environment.NewLine, alerts.Select(alert => Lines([.. Fields(alert)])));

    public static string Json(BeaconMessage message)
    {
        var report = new
        {
            message.HexId,
            message.CountryCode,
            message.Protocol,
            message.BeaconType,
            message.Encoded?.Latitude,
            message.Encoded?.Longitude,
            PositionQuality = message.Encoded?.Quality,
            PositionStepKm = Rounded(message.Encoded?.StepKm, 2),
            Reliable = message.IsReliable,
            message.CorrectedBits,
            message.FirstField,
            message.SecondField,
            Test = message.IsTest,
            SelfTest = message.IsSelfTest,
            Cancellation = message.IsCancellation,
            Details = message.Details.ToDictionary(field => KeyOf(field.Label), field => field.Value),
            message.Warnings,
        };
        return JsonSerializer.Serialize(report, Format);
    }

    public static string Json(IReadOnlyList<Alert> alerts) => JsonSerializer.Serialize(alerts.Select(Report), Format);

    /// <summary>An alert's lines, in the order to show them.</summary>
    public static IEnumerable<BeaconField> Fields(Alert alert)
    {
        yield return new("Alert", alert.Id + (alert.IsStale ? " (not heard for a day)" : ""));
        yield return new("Advice", $"{alert.Advice}. {alert.Reason}");
        if (alert.Message is { } message)
        {
            yield return new("Beacon", $"{message.HexId}, country {message.CountryCode}, {message.Protocol}");
        }

        yield return new("Position", alert.Position is null ? "unknown" : $"{alert.Position} ±{alert.ErrorRadiusKm:0.#} km");
        if (alert.Mirror is { } mirror)
        {
            yield return new("Mirror", $"{mirror}, with a chance of {100 * (1 - alert.Probability):0}%");
        }

        yield return new("Signal", alert.Signal.ToString());
        yield return new("Grade", alert.Grade.ToString().ToLowerInvariant());
        if (alert.ExpectedError is { } error)
        {
            yield return new("Expected error", error.Text);
        }

        yield return new("Passes", $"{alert.Passes}, from {alert.FirstTime:u} to {alert.LastTime:u}");
    }

    private static object Report(Alert alert) => new
    {
        alert.Id,
        alert.Advice,
        alert.Reason,
        Latitude = Rounded(alert.Position?.Latitude, 5),
        Longitude = Rounded(alert.Position?.Longitude, 5),
        MirrorLatitude = Rounded(alert.Mirror?.Latitude, 5),
        MirrorLongitude = Rounded(alert.Mirror?.Longitude, 5),
        Probability = Rounded(alert.Probability, 3),
        ErrorRadiusKm = Rounded(alert.ErrorRadiusKm, 2),
        EncodedPosition = alert.IsEncodedPosition,
        Conflict = alert.HasConflict,
        alert.Signal,
        alert.Grade,
        alert.ExpectedError,
        alert.Passes,
        alert.FirstTime,
        alert.LastTime,
        Stale = alert.IsStale,
        alert.HexId,
        alert.CountryCode,
    };

    private static string Lines(IReadOnlyList<BeaconField> fields)
    {
        var width = fields.Max(field => field.Label.Length);
        return string.Join(Environment.NewLine, fields.Select(field => $"{field.Label.PadRight(width)}  {field.Value}"));
    }

    private static string KeyOf(string label) =>
        JsonNamingPolicy.CamelCase.ConvertName(string.Concat(label.Split(' ').Select(Capitalised)));

    private static string Capitalised(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    private static double? Rounded(double? value, int digits) => value is { } number ? Math.Round(number, digits) : null;
}
