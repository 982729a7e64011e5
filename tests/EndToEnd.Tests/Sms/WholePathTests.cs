using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

/// <summary>From the webhook through the ESRP to a call-taker, each service in a process of its own.</summary>
public class WholePathTests : CentreTest
{
    private WebServer _provider = null!;

    [Fact]
    public async Task Texter_CrossesACountyLine_StaysWithTheCallTakerWhoSeesTheNewPosition()
    {
        var king = Site.Peer("king");
        var (_, ann) = await StartAsync(king.Uri);

        Assert.True(await TextAsync("+12025550101", "in the boot of a car +43.1566 -077.6088"));
        var call = $"/calls/{(await ann.UntilAsync("/calls", calls => calls.AsArray().Count == 1))[0]!["id"]}";
        await ann.DoAsync($"POST {call}/text", new { text = "Which way?" });
        Assert.True(await TextAsync("+12025550101", "we stopped +47.6062 -122.3321"));
        Assert.True(await TextAsync("+12025550102", "another person +47.6062 -122.3321"));

        var seen = await ann.UntilAsync(call, detail => TextsIn(detail).Count == 2);
        Assert.Equal([43.1566, 47.6062], seen["trail"]!.AsArray().Select(fix => (double)fix!["place"]!["latitude"]!));
        Assert.False((bool)seen["call"]!["canCallBack"]!);
        Assert.Contains("another person", (await king.RequestAsync("MESSAGE")).Body);
        await ann.DoAsync($"POST {call}/release");
        await Eventually.True(() => Replies() is [var question, var goodbye] && question.Contains("Which")
            && goodbye.Contains("ended"));
    }

    [Fact]
    public async Task ThousandTexts_WhileEachServiceIsKilledAndRestarted_ArriveOnceAndInOrder()
    {
        var (phone, ann) = await StartAsync("sip:king@127.0.0.1:9");
        var expected = Enumerable.Range(0, 100).Select(number => $"text {number}").ToList();
        using var allowance = new SemaphoreSlim(0);
        var accepted = 0;

        // Each service dies while texts are on their way through it. A provider sends again what was not acknowledged.
        var sending = Task.WhenAll(Enumerable.Range(10, 10).Select(async sender =>
        {
            foreach (var text in expected)
            {
                await allowance.WaitAsync();
                await Eventually.True(() =>
                    TextAsync($"+120255501{sender}", text + (text == expected[0] ? " +43.1566 -077.6088" : "")));
                Interlocked.Increment(ref accepted);
            }
        }));
        foreach (var (round, service) in ((string[])["psap", "esrp", "sms", "psap"]).Index())
        {
            allowance.Release(250);
            await Eventually.True(() => accepted >= (round * 250) + 100 && ShownOn(phone).Count > round * 250);
            Site.Kill(service);
            await Site.StartAsync(service);
        }

        await sending;
        await Eventually.True(() => ShownOn(phone).Count >= 900);
        await Eventually.True(() => ShownOn(phone).Count >= 1000);
        ann = await Api.SignInAsync(Site, "psap", Logins["ann"]);
        var calls = (await ann.DoAsync("GET /calls")).AsArray();
        Assert.Equal(10, calls.Count);
        foreach (var call in calls)
        {
            Assert.Equal(expected, TextsIn(await ann.DoAsync($"GET /calls/{call!["id"]}")).Select(Number));
            var toPhone = ShownOn(phone).Where(message => message["From"].Contains((string)call["caller"]!));
            Assert.Equal(expected, toPhone.Select(message => Number(message.Body)));
        }
    }

    private static string Number(string text) => System.Text.RegularExpressions.Regex.Match(text, @"text \d+").Value;

    private static List<string> TextsIn(JsonNode detail) =>
    [
        .. from line in detail["timeline"]!.AsArray()
           where $"{line!["kind"]}" == "text" && $"{line["party"]}".StartsWith('+')
           select $"{line!["text"]}",
    ];

    // RFC 3261 §8.2.2.2: a phone drops a request whose Call-ID, From tag and CSeq it has just had.
    private static List<Wire> ShownOn(Party phone) =>
        [.. phone.Peer.Heard.Where(wire => wire.Method == "MESSAGE").DistinctBy(wire =>
            (wire.CallId, wire["From"], wire["CSeq"]))];

    private List<string> Replies() => [.. _provider.Requests.Select(request => request.Path)];

    private async Task<(Party Phone, Api Api)> StartAsync(string king)
    {
        _provider = Site.Own(new WebServer(_ => Task.FromResult<string?>("")));
        var boundaries =
            Site.Squares("psaps.geojson", (Rochester, Site.Uri("psap"), "urn:service:sos"), (Seattle, king, "urn:service:sos"));
        var (lost, webhook) = (Site.Url("lost", "/lost"), new { Token = "secret", SendUrl = _provider.Url });
        Site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("esrp", "Esrp", new { Lost = lost, LostTimeout = "00:00:20", DefaultRoute = Site.Uri("psap") })
            .Add("sms", "SmsGateway", new { DefaultRoute = Site.Uri("esrp"), Webhook = webhook })
            .Add("psap", "Psapd", new { MaxTexts = 10 });
        await Task.WhenAll(((string[])["lost", "esrp", "sms", "psap"]).Select(name => Site.StartAsync(name)));
        var seat = await SeatAsync("ann", 700);
        seat.Phone.Peer.Intercept = wire => wire.Method == "MESSAGE" && wire.Reply(200) is not null;
        return seat;
    }

    private async Task<bool> TextAsync(string from, string text)
    {
        using var form =
            new FormUrlEncodedContent([new("from", from), new("to", "911"), new("text", text), new("id", from + text)]);
        try
        {
            return (await Site.Client.PostAsync(Site.Url("sms", "/sms?token=secret"), form)).IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
