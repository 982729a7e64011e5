using System.Text.Json.Nodes;
using Ng911.Location;
using Ng911.Platform;
using Ng911.Rescue.People;
using static Ng911.Demo.DemoSearchers;

namespace Ng911.Demo;

/// <summary>
/// Plays a search from the call to the find, through the same APIs, texts and radio packets as a real one, and checks each step.
/// </summary>
/// <param name="coordinator">A robot's sign-in to the rescue service.</param>
internal sealed class DemoSearch(DemoNetwork network, DemoApi coordinator, CancellationToken stop)
{
    private static readonly TimeSpan StepTimeout = TimeSpan.FromSeconds(20);
    private static readonly Person[] People = [Medic, Handler, Climber, Visitor];

    // Each by its south-west corner, in metres from where the missing person was last seen.
    private static readonly Dictionary<string, (double East, double North)> Sectors = new()
    {
        ["Centre"] = (-200, -150),
        ["North"] = (-200, 150),
        ["East"] = (200, -150),
        ["West"] = (-600, -150),
    };

    private readonly DemoSearchers _searchers = new(network);
    private string _path = "";

    /// <exception cref="InputException">A step did not have its effect.</exception>
    public async Task PlayAsync()
    {
        await HandOverAsync();
        await CallOutAsync();
        await PlanAsync();
        await SweepAsync();
        await FindAsync();
    }

    public async Task CloseAsync()
    {
        await DoAsync("POST", "close", new { text = "Found cold but well, and taken home." });
        var log = (await SeeAsync("the operation is closed", view => view["closedAt"] is not null))["log"]!.AsArray();
        Say($"The report has {log.Count} lines.");
    }

    private static void Say(string line) => Console.WriteLine($"  {line}");

    private static object SpotOf(Position at) => new { at.Latitude, at.Longitude };

    private static IEnumerable<JsonNode> All(JsonNode? list) => list!.AsArray().Select(item => item!);

    private static bool HasLine(JsonNode view, string type) => All(view["log"]).Any(line => (string?)line["type"] == type);

    private static string Odds(JsonNode view) => string.Join(
        ", ", All(view["sectors"]).Select(odds => $"{odds["sector"]!["name"]} {100 * (double)odds["probability"]!:0}%"));

    private async Task HandOverAsync()
    {
        var caller = DemoCaller.At(Home) with { Duration = TimeSpan.FromSeconds(30) };
        network.Carrier.Dial(caller);
        var watcher = await network.SignInAsync(DemoPlaces.Monroe.Service, DemoNetwork.Robots[0]);
        bool IsOurs(JsonNode call) => (string?)call["caller"] == caller.Number && call["answeredBy"] is not null;
        var call = All(await UntilAsync("the call is answered", watcher, "calls", calls => All(calls).Any(IsOurs))).First(IsOurs);
        var callTaker = await network.SignInAsync(DemoPlaces.Monroe.Service, (string)call["answeredBy"]!);
        const string Note = "Man of 82 with dementia left home two hours ago. Grey coat, red scarf.";
        await callTaker.DoAsync($"PUT calls/{call["id"]}/notes", new { text = Note });
        await callTaker.DoAsync($"POST calls/{call["id"]}/rescue");
        _path = $"operations/{(await coordinator.DoAsync("GET board"))["operations"]![0]!["id"]}";
        var subject = (await SeeAsync("the notes are handed over", view => $"{view["summary"]}".Contains(Note)))["subject"]!;
        (subject["seenAt"], subject["medianMetres"]) = (DateTimeOffset.UtcNow.AddHours(-2), 450);
        await coordinator.DoAsync($"PUT {_path}", new { name = "Man of 82 missing from home", summary = Note, subject });
        Say($"{DemoPlaces.Monroe.Name} takes a call, and hands it over: {Note}");
    }

    private async Task CallOutAsync()
    {
        await Task.WhenAll(People.Select(person => coordinator.DoAsync("POST people", person)));
        await DoAsync("POST", "call-out", new { people = People.Select(person => person.Id) });
        await SeeAsync("the call-out is sent", view => All(view["participants"]).All(called => !(bool)called["isTextOwed"]!));
        await Task.WhenAll(People.Select(_searchers.CallOutOfAsync)).WaitAsync(StepTimeout, stop);
        await _searchers.PressAsync(Medic, "answers", id => new { id, attendance = "accepted" });
        await _searchers.TextAsync(Handler, "Yes");
        await _searchers.TextAsync(Climber, "No, I am away");
        await SeeAsync("three answer", view => All(view["participants"]).Count(each => $"{each["attendance"]}" != "called") >= 3);
        Say("Four are called out by SMS. Two accept, one declines, and this is yours: "
            + $"{await _searchers.CallOutOfAsync(Visitor)}");
    }

    private async Task PlanAsync()
    {
        await SeeAsync(
            "the refusal's reason is logged",
            view => All(view["log"]).Any(line => $"{line["by"]}" == Climber.Name && $"{line["type"]}" == "Note"));
        foreach (var news in All((await coordinator.DoAsync("GET board"))["unread"]))
        {
            await coordinator.DoAsync($"DELETE {_path}/unread/{news["id"]}");
        }

        foreach (var (name, (east, north)) in Sectors)
        {
            Position[] corners =
            [
                At(east, north),
                At(east + SectorWidth, north),
                At(east + SectorWidth, north + SectorHeight),
                At(east, north + SectorHeight),
            ];
            await DoAsync("POST", "sectors", new { id = name, name, corners = corners.Select(SpotOf) });
        }

        string[] none = [];
        await DoAsync("POST", "markers", new { id = "base", name = "Base", kind = "base", at = SpotOf(At(-320, -230)) });
        await DoAsync(
            "POST",
            "teams",
            new { id = "1", name = "Team 1", members = (string[])[Medic.Id], callsigns = none, sweepWidthMetres = 120 });
        await DoAsync("POST", "teams", new
        {
            id = "2",
            name = "Team 2",
            members = (string[])[Handler.Id],
            callsigns = (string[])[DemoRadio.Callsign],
            sweepWidthMetres = 120,
        });
        Say("Four sectors are drawn: "
            + $"{Odds(await SeeAsync("the plan suggests the centre", view => $"{view["plan"]!["suggested"]}" == "Centre"))}.");
        await DoAsync("PUT", "teams/1/sector", new { sector = "Centre" });
        await DoAsync("PUT", "teams/2/sector", new { sector = "North" });
    }

    private async Task SweepAsync()
    {
        Say("Team 1 searches Centre with a phone, and Team 2 searches North with an APRS tracker.");
        for (var step = 0; step < 20; step++)
        {
            await WalkAsync(Step(Sectors["Centre"], step));
            await _searchers.TransmitAsync(Step(Sectors["North"], step), isHeard: step is < 5 or > 12);
            if (step == 12)
            {
                await SeeAsync("the tracker is stale", view => All(view["trackers"]).Any(
                    tracker => $"{tracker["name"]}" == DemoRadio.Callsign && (bool)tracker["isStale"]!));
                Say("Team 2 is in radio shadow, and is marked stale. It is reached by SMS.");
                await DoAsync("POST", "messages", new { team = "2", text = "We have lost your tracker. Carry on." });
                await _searchers.TextOfAsync(Handler, "Carry on").WaitAsync(StepTimeout, stop);
                await _searchers.TextAsync(Handler, "OK");
            }
        }

        await SeeAsync("the reply comes", view => HasLine(view, "Reply"));
        var recovered = All(await coordinator.DoAsync($"GET {_path}/points")).Count(point => $"{point["source"]}" == "recovered");
        Say(recovered > 0
            ? $"It is heard again, and {recovered} of its 8 lost points come piggybacked."
            : throw new InputException("No point was recovered from the radio shadow."));
        await DoAsync("POST", "sectors/Centre/searched", new { });
        await DoAsync("POST", "sectors/North/searched", new { });
    }

    private async Task FindAsync()
    {
        await DoAsync(
            "POST",
            "markers",
            new { id = "scarf", name = "Red scarf", kind = "clue", at = SpotOf(At(330, -110)), reliability = 0.8 });
        var view = await SeeAsync("the plan suggests the east", view => $"{view["plan"]!["suggested"]}" == "East");
        Say($"Both sectors are empty, and a scarf turns up: {Odds(view)}. Team 1 goes East, as the plan suggests.");
        await DoAsync("PUT", "teams/1/sector", new { sector = "East" });
        const int Steps = 8;
        for (var step = 0; step < Steps; step++)
        {
            await WalkAsync(Step(Sectors["East"], step));
            await _searchers.TransmitAsync(Step(Sectors["North"], 19), isHeard: true);
        }

        var spot = SpotOf(Step(Sectors["East"], Steps - 1));
        await _searchers.PressAsync(
            Medic, "reports", id => new { id, kind = "find", text = "Found him on a porch, cold but well.", spot });
        await SeeAsync("the find is logged", found => HasLine(found, "Find"));
        Say($"Team 1 finds him. The report: {coordinator.Root}/#report/{_path.Split('/')[1]}");
    }

    private async Task WalkAsync(Position to)
    {
        await Task.Delay(TimeSpan.FromSeconds(1), stop);
        await _searchers.PressAsync(Medic, "points", _ => new[] { new { at = DateTimeOffset.UtcNow, spot = SpotOf(to) } });
    }

    private Task<JsonNode> DoAsync(string method, string route, object body) =>
        coordinator.DoAsync($"{method} {_path}/{route}", body);

    private Task<JsonNode> SeeAsync(string what, Func<JsonNode, bool> holds) => UntilAsync(what, coordinator, _path, holds);

    private async Task<JsonNode> UntilAsync(string what, DemoApi api, string path, Func<JsonNode, bool> holds)
    {
        for (var until = DateTime.UtcNow + StepTimeout; DateTime.UtcNow < until; await Task.Delay(100, stop))
        {
            if (await api.DoAsync($"GET {path}") is var seen && holds(seen))
            {
                return seen;
            }
        }

        throw new InputException($"The search stopped short, waiting until {what}.");
    }
}
