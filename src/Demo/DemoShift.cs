namespace Ng911.Demo;

/// <summary>
/// Keeps the first PSAP believably busy: callers ring in, and the robots who answer them fill in their incidents through the same
/// API that a dispatch system would use.
/// </summary>
internal sealed class DemoShift(DemoNetwork network)
{
    private static readonly TimeSpan BetweenCalls = TimeSpan.FromSeconds(45);
    private static readonly (string Type, string Note)[] Stories =
    [
        ("fire", "Smoke in the stairwell. Caller is leaving the building."),
        ("medical", "Adult fell in the kitchen. Awake and breathing."),
        ("hazard", "Wire down across the pavement."),
    ];

    /// <summary>Makes the visitor available for when they connect a phone or a headset, and returns their sign-in link.</summary>
    public async Task<string> WelcomeAsync()
    {
        var api = await network.SignInAsync(DemoPlaces.Monroe.Service, DemoNetwork.Visitor);
        await api.TryAsync($"PUT call-takers/{DemoNetwork.Visitor}/status", new { status = "available" });
        return api.SignInLink;
    }

    public async Task RunAsync(CancellationToken stop)
    {
        var robots = await Task.WhenAll(
            DemoNetwork.Robots.Select(async name => (name, await network.SignInAsync(DemoPlaces.Monroe.Service, name))));
        var texting = TextAsync(robots[0].Item2, stop);
        for (var turn = 0; !stop.IsCancellationRequested; turn++)
        {
            // The shift opens with a rush, in which one caller gives up, so that the first look at the page
            // shows a bit of everything.
            var caller = DemoCaller.Ordinary(turn);
            network.Carrier.Dial(turn == DemoNetwork.Robots.Length ? caller with { Duration = TimeSpan.FromSeconds(2) } : caller);
            await Task.Delay(TimeSpan.FromSeconds(1), stop);
            foreach (var (name, api) in robots)
            {
                await FileAsync(name, api, caller, turn);
            }

            await Task.Delay(turn < DemoNetwork.Robots.Length ? TimeSpan.Zero : BetweenCalls, stop);
        }

        await texting;
    }

    // One text conversation, which a robot holds for a few minutes.
    private async Task TextAsync(DemoApi api, CancellationToken stop)
    {
        var number = await network.Texters.BeginAsync(DemoStreets.Houses[0].At);
        await Task.Delay(TimeSpan.FromSeconds(1), stop);
        var calls = await api.TryAsync("GET calls");
        var path = $"calls/{calls?.AsArray().FirstOrDefault(call => (string?)call!["caller"] == number)?["id"]}";
        await api.TryAsync($"POST {path}/answer");
        foreach (var text in (string[])["Where in the house are you?", "Stay there, in silence. Police are on the way."])
        {
            await api.TryAsync($"POST {path}/text", new { text });
            await Task.Delay(TimeSpan.FromSeconds(4), stop);
        }

        // Having no console, the robot must keep showing that it is there.
        for (var times = 0; times < 30; times++)
        {
            await Task.Delay(TimeSpan.FromSeconds(10), stop);
            await api.TryAsync($"POST {path}/answer");
        }

        await api.TryAsync($"POST {path}/release");
    }

    private static async Task FileAsync(string robot, DemoApi api, DemoCaller caller, int turn)
    {
        var calls = await api.TryAsync("GET calls");
        var taken = calls?.AsArray()
            .FirstOrDefault(call => (string?)call!["caller"] == caller.Number && (string?)call["answeredBy"] == robot);
        if (taken is not null)
        {
            var (type, note) = caller.HasCrashed
                ? ("crash", "One vehicle. Driver is not answering.")
                : Stories[turn % Stories.Length];
            await api.TryAsync($"PATCH calls/{taken["id"]}/incident", new { type });
            await api.TryAsync($"PUT calls/{taken["id"]}/notes", new { text = note });
        }
    }
}
