using System.Text.Json.Serialization;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Console;

/// <param name="Target">A colleague's name, a telephone number or a SIP address.</param>
/// <param name="IsAgency">Whether they are told who the caller is, and where.</param>
internal sealed record SpeedDial(string Name, string Target, [property: JsonIgnore] bool IsAgency);

/// <summary>The search and rescue service that takes this PSAP's incidents.</summary>
internal sealed record RescueDesk(Uri Url, string Token);

/// <summary>The settings that only the console uses. Each is described in docs/configuration.md.</summary>
internal sealed class ConsoleOptions
{
    private static readonly string[] UsualReplies =
    [
        "9-1-1. Where is your emergency?",
        "What is happening?",
        "Is it safe for you to make a voice call?",
        "Is anyone hurt?",
        "Help is on the way.",
    ];

    public ConsoleOptions(Settings settings, NumberingPlan numbering)
    {
        SpeedDials =
        [
            .. from dial in settings.Sections("SpeedDials") ?? []
               let name = dial.Required("Name", ValueForms.Text)
               let target = dial.Required("Target", ValueForms.Text)
               select new SpeedDial(
                   name, target, dial.Optional("Agency", ValueForms.Boolean, Agencies.IsLikelyOne(target, numbering))),
        ];
        CannedReplies = settings.List("CannedReplies", ValueForms.Text, UsualReplies);
        PracticeCalls = settings.Optional("PracticeCalls", ValueForms.Url);
        Rescue = settings.OptionalSection("Rescue") is { } rescue
            ? new RescueDesk(rescue.Required("Url", ValueForms.Url), rescue.Required("Token", ValueForms.Secret))
            : null;
        Map = MapOptions.Read(settings);
    }

    public IReadOnlyList<SpeedDial> SpeedDials { get; }

    public IReadOnlyList<string> CannedReplies { get; }

    /// <summary>A service that places a call from a given point, for training. The demo has one.</summary>
    public Uri? PracticeCalls { get; }

    public RescueDesk? Rescue { get; }

    public MapOptions Map { get; }
}
