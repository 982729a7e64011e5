using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Web;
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
            Sent(_provider, "text"),
            text => Assert.StartsWith("Where are you?", text),
            text => Assert.Equal("Ya vamos 🚒", text));
        Assert.Equal([Number, Number], Sent(_provider, "to"));
        Assert.Equal(["911", "911"], Sent(_provider, "from"));
        Assert.DoesNotContain("2125550142", _texts.Site.LogOf("sms"));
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

        await Eventually.True(() => Sent(_provider, "text").Any(text => text!.Contains("voice call")));
        await Eventually.True(() => _texts.Psap.Heard.Count > 0);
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
    [SuppressMessage("Security", "CA5350", Justification = "Twilio chooses the algorithm.")]
    public async Task Conversation_InTwiliosForm_NeedsItsSignatureAndHearsOfAFailure()
    {
        const string publicUrl = "https://texts.example.org/sms";
        var twilio = new { AccountSid = "AC1", AuthToken = "key" };
        var webhook = new { Token, SendUrl = _provider.Url, PublicUrl = publicUrl, Twilio = twilio };
        await _texts.StartAsync(new { Webhook = webhook });
        async Task<HttpStatusCode> PostAsync(string url, string key, SortedDictionary<string, string> fields)
        {
            var signed = Encoding.UTF8.GetBytes(url + string.Concat(fields.Select(field => field.Key + field.Value)));
            using var form = new FormUrlEncodedContent(fields);
            var signature = HMACSHA1.HashData(Encoding.UTF8.GetBytes(key), signed);
            form.Headers.Add("X-Twilio-Signature", Convert.ToBase64String(signature));
            return (await Site.Client.PostAsync(url.Replace(publicUrl, _texts.Site.Url("sms", "/sms")), form)).StatusCode;
        }

        SortedDictionary<string, string> text = new()
        {
            ["From"] = Number,
            ["To"] = "+12125550111",
            ["Body"] = "Ayúdame geo:40.8101,-73.9612",
            ["MessageSid"] = "SM1",
        };
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync($"{publicUrl}?token={Token}", "another key", text));
        Assert.Equal(HttpStatusCode.OK, await PostAsync($"{publicUrl}?token={Token}", "key", text));
        var first = await _texts.NextAsync();
        Assert.Equal(text["Body"], TextOf(first));

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Voy", "Ng911-Message-Id: r1")).Status);
        var sent = HttpUtility.ParseQueryString(Assert.Single(_provider.Requests).Body);
        Assert.Equal((Number, "+12125550111", "Voy"), (sent["To"], sent["From"], sent["Body"]));
        await PostAsync(sent["StatusCallback"]!, "key", new() { ["MessageStatus"] = "failed", ["ErrorCode"] = "21610" });
        var report = await _texts.NextAsync();
        Assert.Equal("r1", report["Ng911-Undelivered"]);
        Assert.Contains("opted out", report["Ng911-Undelivered-Reason"]);

        (text["Body"], text["MessageSid"], text["OptOutType"]) = ("Stop", "SM2", "STOP");
        await PostAsync($"{publicUrl}?token={Token}", "key", text);
        Assert.StartsWith("Stop\n[The texter has opted out", TextOf(await _texts.NextAsync()));

        _provider.Answer = (400, """{"code": 21610, "status": 400}""");
        Assert.Contains("opted out", (await _texts.ReplyAsync(SenderOf(first), "Hola")).StartLine);
    }

    [Fact]
    public async Task Texter_WhoMovesWhileTheGatewayRestarts_StaysWithTheFirstEsrp()
    {
        var (site, east, west) = (_texts.Site, _texts.Site.Peer("east"), _texts.Site.Peer("west"));
        var states = site.Squares(
            "states.geojson", ((40, -74), east.Uri, "urn:service:sos"), ((40, -76), west.Uri, "urn:service:sos"));
        await site.Add("lost", "Lost", new { Source = "lost.example.org", Boundaries = states }).StartAsync("lost");
        await _texts.StartAsync(new { Webhook, Lost = site.Url("lost", "/lost"), LostTimeout = "00:00:20" });
        east.Intercept = west.Intercept = message => message.Reply(200) is null;

        await _texts.PostAsync(Number, "in a van geo:40.1,-74.1");
        var first = await east.RequestAsync("MESSAGE");
        site.Kill("sms");
        await site.StartAsync("sms");

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Stay low")).Status);
        await _texts.PostAsync(Number, "moved geo:40.1,-76.1");
        await _texts.PostAsync("+12125550143", "someone else geo:40.1,-76.1");
        var moved = await east.ExpectAsync(message => TextOf(message).Contains("moved"), "second text");
        Assert.Equal("40.1 -76.1", PositionOf(moved));
        Assert.StartsWith("someone else", TextOf(await west.RequestAsync("MESSAGE")));
    }
}
