using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Ng911.Platform;
using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Trails;

/// <summary>
/// A position in the OsmAnd protocol, which OsmAnd, Traccar Client and GPSLogger speak: fields in the query or in a form, or the
/// JSON of newer Traccar clients.
/// </summary>
internal sealed class OsmAnd
{
    private readonly Dictionary<string, string> _fields = new(StringComparer.OrdinalIgnoreCase);

    public string Device => Text("id", "deviceid", "device_id") ?? "";

    /// <exception cref="InputException">The body is not what its type says.</exception>
    public static async Task<OsmAnd> ReadAsync(HttpRequest request)
    {
        var report = new OsmAnd();
        try
        {
            var form = request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
            foreach (var (name, value) in request.Query.Concat(form))
            {
                report._fields[name] = value.ToString();
            }

            if (request.HasJsonContentType() && request.ContentLength != 0)
            {
                using var json = await JsonDocument.ParseAsync(request.Body);
                report.Flatten("", json.RootElement);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidDataException or InvalidOperationException)
        {
            throw new InputException($"The body cannot be read: {error.Message}", error);
        }

        return report;
    }

    /// <summary>Null for a report with no position, such as a heartbeat.</summary>
    public TrailPoint? PointOf(string tracker, DateTimeOffset now)
    {
        var pair = Text("location")?.Split(',');
        var (latitude, longitude) = pair is [var north, var east]
            ? (NumberIn(north), NumberIn(east))
            : (Number("lat", "latitude"), Number("lon", "longitude"));
        return latitude is null || longitude is null || Text("valid") is "false" or "0"
            ? null
            : new TrailPoint(
                tracker,
                Text("timestamp") is { } stamp ? TimeIn(stamp) : now,
                new Spot(latitude.Value, longitude.Value),
                PointSource.Osmand,

                // OsmAnd itself puts the accuracy in metres under "hdop".
                Number("accuracy", "hdop"),
                Number("altitude"));
    }

    private static double? NumberIn(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    // Seconds, milliseconds or ISO 8601. The sign of an offset that was not escaped has become a space.
    private static DateTimeOffset TimeIn(string stamp) => NumberIn(stamp) switch
    {
        >= 0 and < 1e11 and var seconds => DateTimeOffset.UnixEpoch.AddSeconds(seconds),
        >= 0 and < 1e14 and var milliseconds => DateTimeOffset.UnixEpoch.AddMilliseconds(milliseconds),
        null when DateTimeOffset.TryParse(
            stamp.Contains('T') ? stamp.Replace(' ', '+') : stamp,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time) => time,
        _ => throw new InputException("The timestamp is neither Unix time nor ISO 8601."),
    };

    private string? Text(params string[] names) =>
        names.Select(_fields.GetValueOrDefault).FirstOrDefault(value => !string.IsNullOrWhiteSpace(value));

    private double? Number(params string[] names) => NumberIn(Text(names));

    private void Flatten(string name, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in value.EnumerateObject())
            {
                Flatten(member.Name, member.Value);
            }
        }
        else
        {
            _fields.TryAdd(name, value.ToString());
        }
    }
}
