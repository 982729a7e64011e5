using System.CommandLine;
using System.Text.Json.Nodes;
using Ng911.Platform;
using Ng911.Platform.Events;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

internal static class TraceCommand
{
    // The fields to show for an event, if it has them. LoST and HELD documents are shown only by --json.
    private static readonly string[] SummaryFields =
    [
        "from", "to", "state", "targetId", "changeReason", "target", "recipientUri", "cause", "message", "uri", "responseStatus",
        "mediaLabel", "localUse",
    ];

    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "A call's or an incident's identifier: urn:emergency:uid:…" };
        var command = new Command("trace", "Print one call's way through all services, from their event logs.")
        {
            id, Options.Json, Options.Config,
        };
        command.SetAction(async (parsed, _) =>
        {
            var identifier = parsed.GetRequiredValue(id).Trim('<', '>', '(', ')');
            List<JsonObject> events = [];
            foreach (var service in Options.DeploymentIn(parsed).Services.DistinctBy(service => service.Context.StoreName))
            {
                using var store = new Store(service);
                await Options.OnDatabaseAsync(async () => events.AddRange(await EventLog.FindAsync(store, identifier)));
            }

            events = events.Count > 0
                ? [.. events.OrderBy(TimeOf)]
                : throw new InputException($"No service has an event for {identifier}.");
            Console.WriteLine(
                parsed.GetValue(Options.Json)
                    ? new JsonArray([.. events]).ToJsonString()
                    : string.Join('\n', events.Select(LineOf)));
        });
        return command;
    }

    private static DateTimeOffset TimeOf(JsonObject logEvent) => (DateTimeOffset)logEvent["timestamp"]!;

    private static string LineOf(JsonObject logEvent)
    {
        static string Words(JsonNode? value) => value switch
        {
            JsonObject members => string.Join(' ', members.Select(member => Words(member.Value))),
            JsonArray items => string.Join(' ', items.Select(Words)),
            _ => $"{value}",
        };

        var details = string.Join("; ", SummaryFields.Select(name => logEvent[name]).OfType<JsonNode>().Select(Words));
        var type = $"{logEvent["logEventType"]}".Replace("LogEvent", "");
        var time = $"{TimeOf(logEvent).UtcDateTime:yyyy-MM-dd HH:mm:ss.fff}Z";
        return Printable.Of($"{time}  {logEvent["elementId"],-24} {type,-17} {details}".TrimEnd());
    }
}
