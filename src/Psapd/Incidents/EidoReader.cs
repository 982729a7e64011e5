using System.Text.Json;
using Ng911.Location;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Incidents;

/// <summary>What another PSAP has already found out about an incident.</summary>
internal sealed record Handover(string? Type, Place? Place, IReadOnlyList<IncidentNote> Notes);

/// <summary>Reads an EIDO for what a call-taker needs from it, passing over whatever is missing or of the wrong form.</summary>
internal static class EidoReader
{
    private const int MostNotes = 200;

    /// <summary>Null if the text is no EIDO.</summary>
    public static Handover? Read(string json, DateTimeOffset now)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var eido = document.RootElement;
            var place = Items(eido, "locationComponent")
                .Where(location => Text(location, "locationTypeDescriptionRegistryText") == EidoWriter.IncidentLocation)
                .Select(location => Stored.Place(Text(location, "locationByValue")))
                .FirstOrDefault();
            return Text(eido, "eidoVersion") is null ? null : new Handover(
                Text(eido, "incidentComponent", "incidentTypeCommonRegistryText"),
                place,
                [
                    .. Items(eido, "notesComponent")
                        .Select((note, index) => NoteOf(note, index, now))
                        .OfType<IncidentNote>()
                        .Take(MostNotes),
                ]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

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
