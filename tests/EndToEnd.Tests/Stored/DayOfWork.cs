using System.Text.Json.Nodes;
using static Ng911.EndToEnd.Tests.Rescue.RescueSite;
using static Ng911.Support.Rules;

namespace Ng911.EndToEnd.Tests.Stored;

/// <summary>Has every service store something of each kind, and keeps that as a data set.</summary>
internal sealed class DayOfWork(StoringNetwork network)
{
    public const string UndeliveredText = "This one was still in the queue";

    // These tell of the present, and not of what is stored.
    private static readonly string[] Passing = ["now", "version", "isStale", "link"];

    private readonly Dictionary<string, Login> _logins = [];
    private readonly List<string> _questions = [];

    private Site Site => network.Site;

    private Api Psap => network.Psap;

    public async Task KeepInAsync(string folder)
    {
        await PrepareRoutingAsync();
        await Task.WhenAll(Site.StartAsync("psap"), Site.StartAsync("lost", "esrp", "gateway", "sms", "rescue"));
        await SearchAsync();
        _logins["psap"] = await Site.AddUserAsync(
            "ann", "psap", "--role", "administrator", "--skill", "fire", "--language", "es");
        (_logins["gateway"], _logins["rescue"]) = (await Site.AddUserAsync("desk", "gateway"), network.Rescue.Login);
        await network.SignInAsync(_logins);
        await AbandonACallAsync();
        await TakeATextAsync();
        await TakeACallAsync();

        JsonObject answers = [];
        foreach (var question in _questions)
        {
            answers[question] = WithoutPassing(await network.AskAsync(question));
        }

        // Playing a recording is logged, and that line is no part of the answers.
        await RunAsync("backup", folder, "--service", "psap");
        var recording = $"{_questions.Last(question => question.Contains("/calls/"))}/recording";
        answers[recording] = await network.AskAsync(recording);
        await Site.StopAsync("psap");
        await network.Rescue.TextFromAsync("+12025550104", UndeliveredText, to: "911");
        foreach (var service in (string[])["lost", "esrp", "gateway", "sms", "rescue"])
        {
            await RunAsync("backup", folder, "--service", service);
        }

        await ChildProcess.OutputOfAsync("cp", "-r", Site.Files.PathOf($"data/{StoringNetwork.Recordings}"), folder);
        new DataSetRecord(_logins, answers).Write(folder);
    }

    private static JsonNode? WithoutPassing(JsonNode? node) => node switch
    {
        JsonObject members => new JsonObject(members.ExceptBy(Passing, member => member.Key)
            .Select(member => KeyValuePair.Create(member.Key, WithoutPassing(member.Value)))),
        JsonArray items => new JsonArray([.. items.Select(WithoutPassing)]),
        _ => node?.DeepClone(),
    };

    private async Task RunAsync(params string[] words) => Assert.Equal("", (await Site.RunAsync(words)).Errors);

    private async Task PrepareRoutingAsync()
    {
        var files = Site.Files;
        await RunAsync(
            "boundaries", "import", Site.Squares("psaps.geojson", (Seattle, "sip:king@example.org", "urn:service:sos")));
        await RunAsync("boundaries", "import", files.Write(
            "addresses.csv",
            "Country,A1,A3,Add_Number,St_Name,St_PosTyp,Latitude,Longitude\nUS,WA,Seattle,4,Pine,St,47.6,-122.3"));
        await RunAsync("buildings", "import", files.Write(
            "buildings.csv", "Building,Latitude,Longitude,Floors\nHillside Tower,43.1567,-77.6088,B1 1=5.5/3 2-12"));
        await RunAsync(
            "policy", "set", files.Write("rules.json", SetOf(NextHop("sip:king@example.org", RouteTo("sip:ruled@example.org")))));
        _questions.AddRange(
            "ng911 boundaries export psaps",
            "ng911 boundaries export addresses",
            "ng911 policy show",
            "lost /buildings?latitude=43.1567&longitude=-77.6088");
    }

    private async Task SearchAsync()
    {
        var rescue = network.Rescue;
        await rescue.OpenAsync();
        var phone = new Api(Site.Url("rescue", "/api/field"), await rescue.CallOutAsync("bo", "+15855550142"));
        await phone.DoAsync("POST /answers", new { id = "a", attendance = "accepted" });
        string[] members = ["bo"], callsigns = ["N0CALL-7"];
        await rescue.DoAsync("POST", "/teams", new { id = "t", name = "Team 1", members, callsigns });
        object[] corners = [Spot(43, -77), Spot(43.01, -77), Spot(43.01, -77.01)];
        await rescue.DoAsync("POST", "/sectors", new { id = "s", name = "Ridge", corners });
        await rescue.DoAsync("POST", "/markers", new { id = "m", name = "Glove", at = Spot(43.005, -77.001), kind = "clue" });
        await rescue.DoAsync("PUT", "/teams/t/sector", new { sector = "s" });
        await rescue.DoAsync("POST", "/messages", new { text = "Go north" });
        await phone.DoAsync("POST /points", new[] { new { at = DateTimeOffset.UtcNow, spot = Spot(43.006, -77.001) } });
        var photo = await File.ReadAllBytesAsync(Repository.PathOf("tests/stored/photo.png"));
        await phone.DoAsync("POST /reports", new { id = "p", kind = "find", text = "Here", photo });
        await rescue.DoAsync("POST", "/sectors/s/searched", new { detection = 0.6 });
        await rescue.DoAsync("POST", "/close", new { text = "Found well" });
        await rescue.TextToAsync("+15855550142", "stand down");
        var find = (await rescue.DoAsync("GET", ""))["log"]!.AsArray().Single(line => $"{line!["type"]}" == "Find")!["id"];
        _questions.AddRange(
            "rescue /people", $"rescue {rescue.Path}", $"rescue {rescue.Path}/points", $"rescue {rescue.Path}/photos/{find}");
    }

    private async Task AbandonACallAsync()
    {
        var caller = new Party(Site, Site.Peer("+12025550101"), 400).Dial(Site.Sip("gateway"), Rochester);
        await caller.ConnectAsync();
        await caller.Dialog.HangUpAsync();
        await Psap.UntilAsync("/callbacks", owed => owed.AsArray().Count == 1);
        _questions.Add("psap /callbacks");
    }

    private async Task TakeATextAsync()
    {
        await network.Rescue.TextFromAsync("+12025550102", "No puedo hablar, está aquí +43.1566 -077.6088", to: "911");
        var call = $"/calls/{(await Psap.UntilAsync("/calls", calls => calls.AsArray().Count == 1))[0]!["id"]}";
        await Psap.DoAsync($"POST {call}/text", new { text = "Help is coming" });
        await Psap.DoAsync($"POST {call}/release");
        _questions.Add($"psap {call}");
    }

    private async Task TakeACallAsync()
    {
        var phone = new Party(Site, Site.Peer("ann"), 700);
        await phone.Peer.RegisterAsync(Site.Sip("psap"), _logins["psap"].SipPassword);
        await Psap.DoAsync("PUT /call-takers/ann/status", new { status = "available" });
        var caller = new Party(Site, Site.Peer("+12025550103"), 400).Dial(Site.Sip("gateway"), Rochester);
        await phone.PickUpAsync();
        await caller.ConnectAsync();
        await caller.Line.HearsAsync([700]);
        var call = await Psap.CallOfAsync(caller);
        await Psap.DoAsync($"PUT {call}/notes", new { text = "Two <b>trapped</b>,\nsecond floor \u2191" });
        await Psap.DoAsync($"PATCH {call}/incident", new { type = "fire" });
        await caller.Dialog.HangUpAsync();
        var logged = await Psap.UntilAsync(call, detail => detail["recordings"]!.AsArray().Count > 0);
        _questions.AddRange("psap /accounts", "psap /log", $"psap {call}", $"ng911 trace {logged["call"]!["callId"]} --json");
    }
}
