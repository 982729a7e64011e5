using System.Net;
using static Ng911.EndToEnd.Tests.Sms.TextSite;

namespace Ng911.EndToEnd.Tests.Sms;

public sealed class WebhookTests : IDisposable
{
    private const string Number = "+12125550142";

    private readonly TextSite _texts = new();
    private readonly WebServer _provider = new(_ => Task.FromResult<string?>("0: Accepted for delivery"));

    private object Webhook => new { Token, SendUrl = $"{_provider.Url}/cgi-bin/sendsms?username=ng911" };

    public void Dispose()
    {
        _texts.Dispose();
        _provider.Dispose();
    }

    [Fact]
    public async Task Conversation_ByWebhook_IsLocatedAndGoesBothWays()
    {
        var subscribers = _texts.Site.Files.Write("subscribers.csv", "id,latitude,longitude\n2125550199,40.5,-74.5\n");
        await _texts.StartAsync(new { Webhook, Keyword = "emer", Subscribers = subscribers });
        Assert.Equal(HttpStatusCode.Forbidden, await _texts.PostAsync(Number, "never", token: "wrong"));

        Assert.Equal(HttpStatusCode.OK, await _texts.PostAsync("(212) 555-0142", "EMER 2 hurt, <b>bus 40.5</b> & café 🔥"));
        var first = await _texts.NextAsync();
        Assert.Equal("MESSAGE urn:service:sos SIP/2.0", first.StartLine);
        Assert.Equal($"sip:{Number}@{_texts.Site.Sip("sms")}", SenderOf(first));
        Assert.Equal(("2 hurt, <b>bus 40.5</b> & café 🔥", ""), (TextOf(first), first["Geolocation"]));
        await Eventually.True(() => !_provider.Requests.IsEmpty);

        await _texts.PostAsync(Number, "A\"ML=2;en=911;et=1593187189;lo=40.8101,-73.9612,12;lt=6;lc=68;ls=G;lg=en-US");
        await _texts.PostAsync(Number, "hurry");
        var (report, second) = (await _texts.NextAsync(), await _texts.NextAsync());
        Assert.Equal(("", Position), (TextOf(report), PositionOf(report)));
        Assert.Equal(("hurry", Position), (TextOf(second), PositionOf(second)));
        Assert.Equal(first["Call-Info"], second["Call-Info"]);

        await _texts.PostAsync("+12125550199", "listed");
        Assert.Equal("40.5 -74.5", PositionOf(await _texts.NextAsync()));

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Ya vamos 🚒", "Ng911-Message-Id: r1")).Status);
        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Ya vamos 🚒", "Ng911-Message-Id: r1")).Status);
        Assert.Equal(404, (await _texts.ReplyAsync($"sip:+12125550100@{_texts.Site.Sip("sms")}", "hello")).Status);
        Assert.Collection(
            Sent(_provider, "text"), text => Assert.StartsWith("Where are you?", text), text => Assert.Equal("Ya vamos 🚒", text));
        Assert.Equal([Number, Number], Sent(_provider, "to"));
        Assert.Equal(["911", "911"], Sent(_provider, "from"));
        Assert.DoesNotContain("5550142", _texts.Site.LogOf("sms"));
    }

    [Fact]
    public async Task Texts_GatewayKilledWhileThePsapRefuses_ArriveInOrderUnderTheSameIds()
    {
        _texts.Refusal = 503;
        await _texts.StartAsync(new { Webhook, DeliveryTimeout = "00:00:01" });
        var sent = Enumerable.Range(0, 30).Select(number => $"text {number} +40.8101 -073.9612").ToList();
        foreach (var text in sent.Append(sent[^1]))
        {
            Assert.Equal(HttpStatusCode.OK, await _texts.PostAsync(Number, text, id: text));
        }

        await Eventually.True(() => Sent(_provider, "text").Any(text => text!.Contains("voice call")) && _texts.Psap.Heard.Count > 0);
        _texts.Site.Kill("sms");
        var refused = _texts.Psap.Heard[0];
        Assert.All(_texts.Psap.Heard, message => Assert.Equal(sent[0], TextOf(message)));

        _texts.Refusal = null;
        await _texts.Site.StartAsync("sms");
        await _texts.PostAsync(Number, "last");
        List<Wire> arrived = [];
        while (arrived.Count <= sent.Count)
        {
            arrived.Add(await _texts.NextAsync());
        }

        Assert.Equal([.. sent, "last"], arrived.Select(TextOf));
        Assert.Equal(refused["Ng911-Message-Id"], arrived[0]["Ng911-Message-Id"]);
        Assert.All(arrived, message => Assert.Equal(refused["Call-Info"], message["Call-Info"]));
    }

    [Fact]
    public async Task Texter_WhoMovesWhileTheGatewayRestarts_StaysWithTheFirstEsrp()
    {
        var (site, east, west) = (_texts.Site, _texts.Site.Peer("east"), _texts.Site.Peer("west"));
        var states = site.Squares("states.geojson", ((40, -74), east.Uri, "urn:service:sos"), ((40, -76), west.Uri, "urn:service:sos"));
        await site.Add("lost", "Lost", new { Source = "lost.example.org", Boundaries = states }).StartAsync("lost");
        await _texts.StartAsync(new { Webhook, Lost = site.Url("lost", "/lost"), LostTimeout = "00:00:20" });
        east.Intercept = west.Intercept = message => message.Reply(200) is null;

        await _texts.PostAsync(Number, "in a van geo:40.1,-74.1");
        var first = await east.RequestAsync("MESSAGE");
        await Eventually.True(() => site.LogOf("sms").Contains("went to"));
        site.Kill("sms");
        await site.StartAsync("sms");

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Stay low")).Status);
        await _texts.PostAsync(Number, "moved geo:40.1,-76.1");
        await _texts.PostAsync("+12125550143", "someone else geo:40.1,-76.1");
        var moved = await east.ExpectAsync(message => TextOf(message).StartsWith("moved", StringComparison.Ordinal), "second text");
        Assert.Equal("40.1 -76.1", PositionOf(moved));
        Assert.StartsWith("someone else", TextOf(await west.RequestAsync("MESSAGE")));
    }
}
