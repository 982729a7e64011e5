using System.Text;
using System.Text.Json;
using Ng911.Location;

namespace Ng911.Emergency.Incidents;

/// <param name="Agency">The element id of the PSAP where it was written.</param>
internal sealed record IncidentNote(string Id, string Author, string Agency, DateTimeOffset WrittenAt, string Text);

/// <summary>What a PSAP has already found out about an incident.</summary>
/// <param name="Place">Where a call-taker has put the incident, if anywhere.</param>
internal sealed record Handover(string? Type, Place? Place, IReadOnlyList<IncidentNote> Notes)
{
    public string? IncidentId { get; init; }

    public string? Agency { get; init; }

    public Place? CallerPlace { get; init; }

    public string? CallerUri { get; init; }
}

/// <summary>Reads what a call-taker needs from an EIDO, skipping whatever is missing or malformed.</summary>
internal static class EidoReader
{
    /// <summary>The location type of a place that a call-taker has set, as opposed to the caller's.</summary>
    public const string IncidentLocation = "CurrentIncident";

    public const string CallerLocation = "Caller";

    private const int MaxNotes = 200;

    /// <summary>Null if the text is not an EIDO.</summary>
    public static Handover? Read(string json, DateTimeOffset now)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var eido = document.RootElement;
            return Text(eido, "eidoVersion") is null ? null : new Handover(
                Text(eido, "incidentComponent", "incidentTypeCommonRegistryText"),
                PlaceOf(eido, IncidentLocation),
                [
                    .. Items(eido, "notesComponent")
                        .Select((note, index) => NoteOf(note, index, now))
                        .OfType<IncidentNote>()
                        .Take(MaxNotes),
                ])
            {
                IncidentId = Text(eido, "$id"),
                Agency = Text(eido, "issuingElementIdentification"),
                CallerPlace = PlaceOf(eido, CallerLocation),
                CallerUri = Items(eido, "callbackComponent")
                    .SelectMany(callback => Items(callback, "callBackInformationUri"))
                    .Select(uri => Text(uri))
                    .FirstOrDefault(),
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static Place? PlaceOf(JsonElement eido, string type) => Items(eido, "locationComponent")
        .Where(location => Text(location, "locationTypeDescriptionRegistryText") == type)
        .SelectMany(location => PidfLo.Read(Encoding.UTF8.GetBytes(Text(location, "locationByValue") ?? "")).Places)
        .FirstOrDefault();

    private static IncidentNote? NoteOf(JsonElement note, int index, DateTimeOffset now)
    {
        var agency = Text(note, "updatedByAgencyReference", "$ref") ?? "unknown agency";
        var agent = Text(note, "agentReference", "$ref") ?? Text(note, "updatedByAgentReference", "$ref") ?? "unknown";
        var stamp = Member(note, "lastUpdateTimeStamp");
        var at = stamp.ValueKind == JsonValueKind.String && stamp.TryGetDateTimeOffset(out var time) ? time : now;
        return Text(note, "notesActionComments") is { } text
            ? new IncidentNote(Text(note, "$id") ?? $"{agency}-{index}", agent.Split('@')[0], agency, at, text)
            : null;
    }

    private static JsonElement Member(JsonElement element, params string[] path) => path.Aggregate(element, (parent, name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var child) ? child : default);

    private static string? Text(JsonElement element, params string[] path) =>
        Member(element, path) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    private static List<JsonElement> Items(JsonElement element, string name) =>
        Member(element, name) is { ValueKind: JsonValueKind.Array } array ? [.. array.EnumerateArray()] : [];
}
