using System.Text.Json.Nodes;
using Ng911.Location;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Incidents;

/// <summary>Writes a call and its incident as NENA's Emergency Incident Data Object, version 1.0.</summary>
internal sealed class EidoWriter(CallRecord call, Incident incident, PsapOptions options, DateTimeOffset now)
{
    public const string MediaType = "application/emergency.eido+json";

    private string CallbackId => $"{call.Id}-callback";

    private IEnumerable<(string Id, string Type, Place Place)> Locations =>
    [
        .. call.Location is { } fix
            ? [($"{call.Id}-caller", EidoReader.CallerLocation, fix.Place)]
            : Array.Empty<(string, string, Place)>(),
        .. incident is { IsCorrected: true, Place: { } place }
            ? [($"{call.Id}-incident", EidoReader.IncidentLocation, place)]
            : Array.Empty<(string, string, Place)>(),
    ];

    public JsonObject Write() => Component(incident.Id, new()
    {
        ["eidoVersion"] = "1.0",
        ["issuingElementIdentification"] = options.ElementId,
        ["agencyComponent"] =
            List(incident.Notes.Select(note => note.Agency).Prepend(options.ElementId).Distinct().Select(Agency)),
        ["agentComponent"] = List(incident.Notes.DistinctBy(AgentId).Select(Agent)),
        ["incidentComponent"] = incident.Type is null ? null : IncidentComponent(incident.Type),
        ["callComponent"] = List([CallComponent()]),
        ["callbackComponent"] = call.CallerUri is null
            ? null
            : List([Component(CallbackId, new() { ["callBackInformationUri"] = Words(call.CallerUri.ToString()) })]),
        ["locationComponent"] = List(Locations.Select(LocationComponent)),
        ["notesComponent"] = List(incident.Notes.Select(Note)),
        ["additionalDataComponent"] = List(call.Data.Where(block => block.Content is not null).Select((block, index) =>
            Component($"{call.Id}-data-{index}", new() { ["additionalDataByValue"] = block.Content }))),
    });

    private static JsonObject Reference(string id) => new() { ["$ref"] = id };

    private static JsonArray Words(string word) => new((JsonNode)word);

    private static JsonArray? List(IEnumerable<JsonNode> items) =>
        items.ToArray() is { Length: > 0 } array ? new JsonArray(array) : null;

    private static string AgentId(IncidentNote note) => $"{note.Author}@{note.Agency}";

    private JsonObject Agency(string id) => Component(id, new()
    {
        ["agencyRoleDescriptionRegistryText"] = Words("CallReceiving"),
        ["agencyType"] = Words("psap"),
    });

    private JsonObject Agent(IncidentNote note) => Component(AgentId(note), new()
    {
        ["agentRoleRegistryText"] = Words("Call Taking"),
        ["agencyReference"] = Reference(note.Agency),
    });

    private JsonObject IncidentComponent(string type) => Component($"{call.Id}-incident-information", new()
    {
        ["incidentTypeCommonRegistryText"] = type,
        ["incidentTypeInternalCode"] = type,
        ["locationReference"] = List(Locations.TakeLast(1).Select(location => Reference(location.Id))),
        ["notesReference"] = List(incident.Notes.Select(note => Reference(note.Id))),
    });

    private JsonObject CallComponent() => Component(call.Identifiers.CallId, new()
    {
        ["standardPrimaryCallType"] = call.Kind == CallKind.Callback ? "callback" : "emergency",
        ["direction"] = call.Kind == CallKind.Callback ? "outgoing" : "incoming",
        ["callStartTimestamp"] = call.ArrivedAt,
        ["answerDate"] = call.AnsweredAt,
        ["callStateRegistryText"] = call switch
        {
            { Outcome: not null } => "callEnd",
            { AnsweredAt: not null } => "callAnswered",
            _ => "callBegin",
        },
        ["callBackReference"] = call.CallerUri is null ? null : Reference(CallbackId),
        ["locationReference"] =
            List(
                Locations.Where(location => location.Type != EidoReader.IncidentLocation)
                    .Select(location => Reference(location.Id))),
    });

    private JsonObject LocationComponent((string Id, string Type, Place Place) location) => Component(location.Id, new()
    {
        ["locationTypeDescriptionRegistryText"] = location.Type,
        ["locationByValue"] = Stored.Document(location.Place),
        ["locationDescriptionText"] = location.Place.ToString(),
    });

    private JsonObject Note(IncidentNote note) => Component(note.Id, new()
    {
        ["lastUpdateTimeStamp"] = note.WrittenAt,
        ["updatedByAgencyReference"] = Reference(note.Agency),
        ["notesActionComments"] = note.Text,
        ["agentReference"] = Reference(AgentId(note)),
    });

    // Every component opens with the same three members, and the schema allows no nulls.
    private JsonObject Component(string id, Dictionary<string, JsonNode?> members)
    {
        var component = new JsonObject
        {
            ["$id"] = id,
            ["lastUpdateTimeStamp"] = now,
            ["updatedByAgencyReference"] = Reference(options.ElementId),
        };
        foreach (var (name, value) in members.Where(member => member.Value is not null))
        {
            component[name] = value;
        }

        return component;
    }
}
