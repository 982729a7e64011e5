using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>An event package of NENA i3 by which a PSAP says whether it can take calls.</summary>
public sealed class StatePackage
{
    private StatePackage(string name, string[] states) => (Name, States) = (name, states);

    /// <summary>The last state, Unreachable, is never sent: a subscriber assumes it when it hears nothing.</summary>
    public static StatePackage Queue { get; } = new(
        "QueueState", ["Active", "Inactive", "Disabled", "Full", "Standby", "Unreachable"]);

    public static StatePackage Service { get; } = new(
        "ServiceState",
        [
            "Normal", "Unstaffed", "ScheduledMaintenanceDown", "ScheduledMaintenanceAvailable", "MajorIncidentInProgress",
            "Partial",
            "Overloaded", "GoingDown", "Down", "Unreachable",
        ]);

    public static StatePackage Element { get; } = new(
        "ElementState",
        ["Normal", "ScheduledMaintenance", "ServiceDisruption", "Overloaded", "GoingDown", "Down", "Unreachable"]);

    public string Name { get; }

    /// <summary>The first is the normal state.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>As the Event header names it.</summary>
    public string Event => $"emergency-{Name}";

    public string MediaType => $"application/EmergencyCallData.{Name}+json";

    public static StatePackage? Of(SipRequest request) =>
        Array.Find(
            [Queue, Service, Element],
            package =>
                request.Headers["Event"]?.Split(';')[0].Trim().Equals(package.Event, StringComparison.OrdinalIgnoreCase) == true);

    /// <summary>The state that a notification gives, as <see cref="States"/> spells it; null if it gives none.</summary>
    public string? StateIn(SipRequest notify)
    {
        try
        {
            // i3's prose has the members at the top level, and its schemas wrap them in an object named after the package.
            var jsonPart = notify.Parts().FirstOrDefault(part => part.MediaType.EndsWith("json", StringComparison.Ordinal));
            var json = jsonPart?.ReadText() ?? Encoding.UTF8.GetString(notify.Body.Span);
            var body = JsonNode.Parse(json, new JsonNodeOptions { PropertyNameCaseInsensitive = true }) as JsonObject;
            while (body?[Name] is JsonObject inner)
            {
                body = inner;
            }

            var state = (body?["state"] ?? body?[Name])?.ToString().Trim();
            return States.FirstOrDefault(known => known.Equals(state, StringComparison.OrdinalIgnoreCase)) ?? state;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }
}
