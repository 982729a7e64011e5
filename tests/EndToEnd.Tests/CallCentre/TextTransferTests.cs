using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public class TextTransferTests : CentreTest
{
    private const string Plain = "Content-Type: text/plain";

    [Fact]
    public async Task Conversation_TransferredToAnotherPsapAndBack_TakesItsTranscriptNotesAndNewTextsAlong()
    {
        var (ann, bob) = await StartTwoAsync();
        var texter = Site.Peer("+12025550101");
        var replies = Answering(texter);
        await TextAsync(texter, "smoke", Rochester);
        var here = await OnlyCallAsync(ann);
        await ann.DoAsync($"POST {here}/text", new { text = "Which floor?" });
        await ann.DoAsync($"PUT {here}/notes", new { text = "Sounds calm" });

        await ann.DoAsync($"POST {here}/transfer", new { target = Site.Uri("other") });
        var there = await OnlyCallAsync(bob);
        await bob.UntilAsync(there, call => call.ToJsonString().Contains("Sounds calm"));
        Site.Kill("psap");
        await Site.StartAsync("psap");
        await TextAsync(texter, "seventh", Seattle);

        var detail = await bob.UntilAsync(there, call => Lines(call).Contains("seventh"));
        Assert.Matches(@"(?s)\+12025550101: smoke.*ann: Which floor\?", Lines(detail)[0]);
        Assert.Equal(47.6062, (double)detail["call"]!["location"]!["place"]!["latitude"]!);
        await bob.DoAsync($"POST {there}/text", new { text = "Get out" });
        await Eventually.True(() => replies().Contains("Get out"));

        await bob.DoAsync($"POST {there}/transfer", new { target = Site.Uri("psap") });
        await TextAsync(texter, "outside now", Seattle);
        await ann.UntilAsync(here, call => Lines(call).Contains("outside now") && (string?)call["call"]!["state"] == "active");
    }

    [Fact]
    public async Task MsrpSession_MovedToANewConnectionAndTransferred_CarriesBothWaysThroughTheFirst()
    {
        var (ann, bob) = await StartTwoAsync();
        var carrier = await Site.Own(new MsrpClient(Site.Peer("+12025550101"))).OpenAsync(Site.Sip("psap"), "text/plain");
        var ours = carrier.To;
        carrier.To = ours.Replace(";tcp", "0;tcp");
        Assert.Equal("481", await carrier.SendAsync("m0", "text/plain", "guess"));
        carrier.To = ours;
        await carrier.SendAsync("bind", "text/plain", "");
        carrier = await Site.Own(new MsrpClient(Site.Peer("unused"))).ResumeAsync(carrier);
        Assert.Equal("200", await carrier.SendAsync("m1", "text/plain", "smoke"));

        await ann.DoAsync($"POST {await OnlyCallAsync(ann)}/transfer", new { target = Site.Uri("other") });
        await carrier.SendAsync("m2", "text/plain", "seventh");
        var there = await OnlyCallAsync(bob);
        await bob.UntilAsync(there, call => Lines(call).Contains("seventh"));
        await bob.DoAsync($"POST {there}/text", new { text = "Get out" });

        Assert.Contains("utf-8\r\n\r\nGet out\r\n", await carrier.ReceiveAsync());
    }

    [Fact]
    public async Task Transfer_ThatFailsOrIsAStrangers_LeavesTheConversationWhereItWas()
    {
        var (ann, _) = await StartTwoAsync();
        await TextAsync(Site.Peer("+12025550101"), "smoke", Rochester);
        var call = await OnlyCallAsync(ann);
        var (phone, carl) = await SeatAsync("carl", 900);

        var dead = new { target = $"sip:dead@127.0.0.1:{Ports.Free()};transport=tcp" };
        Assert.Equal(409, await ann.StatusAsync($"POST {call}/transfer", dead));
        using var unlisted = await ann.SendAsync($"POST {call}/transfer", new { target = "sip:reporter@127.0.0.2" });
        Assert.Contains("not a listed agency", await unlisted.Content.ReadAsStringAsync());
        Assert.Equal(403, await carl.StatusAsync($"POST {call}/transfer", new { target = "carl" }));
        Assert.Equal(403, await carl.StatusAsync($"POST {call}/text", new { text = "hello" }));
        Assert.Equal(403, await carl.StatusAsync($"POST {call}/release"));
        Assert.Equal(409, await carl.StatusAsync($"POST {call}/answer"));
        Assert.Equal(409, await ann.StatusAsync($"POST {call}/release?version=1"));

        await ann.DoAsync($"POST {call}/transfer", new { target = "carl" });
        Assert.Contains("smoke", (await phone.Peer.RequestAsync("MESSAGE")).Body);
    }

    [Fact]
    public async Task Baresip_AsTheCallTakersPhone_AcceptsTheText()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        Site.Own(await Baresip.RegisterAsync(Site.Sip("psap"), login, 700));

        await TextAsync(Site.Peer("+12025550101"), "smoke on the stairs", Rochester);

        var api = await Api.SignInAsync(Site, "psap", login);
        Assert.Equal("ann", (string?)(await api.DoAsync($"GET {await OnlyCallAsync(api)}"))["call"]!["answeredBy"]);
    }

    private static List<string> Lines(JsonNode detail) =>
        [.. from line in detail["timeline"]!.AsArray() where (string?)line!["kind"] == "text" select (string)line!["text"]!];

    private static Func<List<string>> Answering(Peer peer)
    {
        peer.Intercept = wire => wire.Method == "MESSAGE" && wire.Reply(200) is not null;
        return () => [.. peer.Heard.Where(wire => wire.Method == "MESSAGE").Select(wire => wire.Body)];
    }

    private static async Task<string> OnlyCallAsync(Api api)
    {
        var calls = await api.UntilAsync("/calls", calls => calls.AsArray() is [{ } one] && $"{one["state"]}" == "active");
        return $"/calls/{calls[0]!["id"]}";
    }

    private async Task<(Api Ann, Api Bob)> StartTwoAsync()
    {
        Site.Add("psap", "Psapd", new { Agencies = "sip:127.0.0.1" })
            .Add("other", "Psapd", new { FetchFrom = "127.0.0.1", Agencies = Site.Uri("psap") });
        await Task.WhenAll(Site.StartAsync("psap"), Site.StartAsync("other"));
        var (ann, bob) = (await SeatAsync("ann", 700), await SeatAsync("bob", 1100, psap: "other"));
        Answering(ann.Phone.Peer);
        Answering(bob.Phone.Peer);
        return (ann.Api, bob.Api);
    }

    private async Task TextAsync(Peer texter, string text, (double, double) at)
    {
        var message = texter.Build("MESSAGE", "urn:service:sos", LocatedHeaders, Located(Pidf(at), (Plain, text)));
        Assert.Equal(200, (await texter.AskAsync(Site.Sip("psap"), message)).Status);
    }
}
