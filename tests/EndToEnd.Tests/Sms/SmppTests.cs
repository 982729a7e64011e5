using static Ng911.EndToEnd.Tests.Sms.TextSite;

namespace Ng911.EndToEnd.Tests.Sms;

public sealed class SmppTests : IDisposable
{
    private const string Number = "12125550142";

    private readonly TextSite _texts = new();
    private readonly Smsc _smsc = new();

    public void Dispose()
    {
        _texts.Dispose();
        _smsc.Dispose();
    }

    [Fact]
    public async Task Conversation_ThroughAnIndependentSmsc_GoesBothWays()
    {
        await StartAsync(reassemblyTimeout: "00:10:00");
        foreach (var number in new[] { 3, 1, 1, 2 })
        {
            await _smsc.DeliverAsync(Number, new { udh = $"0500032a03{number:x2}", text = Parts[number - 1], data_coding = 0 });
        }

        var first = await _texts.NextAsync();
        Assert.Equal((string.Concat(Parts), Position), (TextOf(first), PositionOf(first)));
        Assert.StartsWith($"sip:+{Number}@", SenderOf(first));

        await _smsc.DeliverAsync(Number, new { text = "Fumée 🔥", data_coding = 8 });
        await _smsc.DeliverAsync(Number, new { text = "São João", data_coding = 3 });
        await _smsc.DeliverAsync(Number, new { text = "né @ 5€ [ok]" });
        await _smsc.DeliverAsync(Number, new { payload = new string('x', 500), data_coding = 0 });
        foreach (var (text, sar_segment_seqnum) in new[] { ("two", 2), ("one ", 1) })
        {
            await _smsc.DeliverAsync(Number, new { text, sar_msg_ref_num = 700, sar_total_segments = 2, sar_segment_seqnum });
        }

        foreach (var expected in new[] { "Fumée 🔥", "São João", "né @ 5€ [ok]", new string('x', 500), "one two" })
        {
            Assert.Equal(expected, TextOf(await _texts.NextAsync()));
        }

        var reply = string.Concat(Enumerable.Repeat("Ya vamos 🚒, ", 12));
        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), reply)).Status);
        var parts = await _smsc.EventsAsync("submit", 3);
        Assert.Equal(reply, string.Concat(parts.Select(part => (string?)part["text"])));
        Assert.Equal([1, 2, 3], parts.Select(part => (int)part["part"]!));
        Assert.All(parts, part => Assert.Equal((Number, "911"), ((string?)part["to"], (string?)part["from"])));

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "throttle é€")).Status);
        Assert.Equal("throttle é€", (string?)(await _smsc.EventsAsync("submit", 4))[^1]["text"]);
        Assert.Equal(410, (await _texts.ReplyAsync(SenderOf(first), "refuse")).Status);
        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "lose", "Ng911-Message-Id: reply-7")).Status);
        var report = await _texts.NextAsync();
        Assert.Equal(("reply-7", "", SenderOf(first)), (report["Ng911-Undelivered"], report.Body, SenderOf(report)));
        Assert.Equal("The carrier could not deliver it to the phone", report["Ng911-Undelivered-Reason"]);
        await _smsc.EventsAsync("enquire");
    }

    [Theory]
    [InlineData("ours", "smsc.test", false)]
    [InlineData("another", "localhost", false)]
    [InlineData("ours", "localhost", true)]
    public async Task Link_OverTls_BindsOnlyToItsHostAsOurAuthorityNamesIt(string issuer, string name, bool binds)
    {
        var ours = new Authority(_texts.Site.Files, "ours");
        await ours.IssueAsync("nobody");
        using var smsc = new Smsc(await new Authority(_texts.Site.Files, issuer).IssueAsync(name));
        await smsc.EventsAsync("listen");
        await _texts.StartAsync(new
        {
            Smpp = new { Server = $"localhost:{smsc.Port}", SystemId = "ng911", Smsc.Password, Tls = true },
            Tls = new { Authorities = ours.Certificate },
        });

        if (binds)
        {
            await smsc.EventsAsync("bind");
            await smsc.DeliverAsync(Number, new { text = "help geo:40.8101,-73.9612" });
            Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(await _texts.NextAsync()), "On our way")).Status);
        }
        else
        {
            await Eventually.True(() => _texts.Site.LogOf("sms").Contains("TLS failed"));
            Assert.Empty(smsc.Events("bind"));
        }
    }

    [Fact]
    public async Task Check_OfAPlainLinkThatLeavesTheMachine_Warns()
    {
        _texts.Site.Add("sms", "SmsGateway", new
        {
            DefaultRoute = _texts.Psap.Uri,
            Smpp = new { Server = "192.0.2.10:2775", SystemId = "ng911", Smsc.Password },
            Xmpp = new { Server = "localhost:5347", Domain = "sos.chat.test", Secret = "secret" },
        });

        var check = await _texts.Site.RunAsync("check");

        Assert.Contains("192.0.2.10:2775 is unencrypted; set Smpp.Tls", check.Output);
        Assert.DoesNotContain("Xmpp.Tls", check.Output);
    }

    [Fact]
    public async Task Parts_AcrossALostConnectionAndAKilledGateway_AreStillJoined()
    {
        await StartAsync(reassemblyTimeout: "00:10:00");
        await _smsc.DeliverAsync(Number, new { udh = "06080401020301", text = Parts[0], data_coding = 8 });
        _smsc.HangUp();
        await _smsc.EventsAsync("bind", 2);
        await _smsc.DeliverAsync(Number, new { udh = "06080401020302", text = Parts[1], data_coding = 8 });
        _texts.Site.Kill("sms");
        await _texts.Site.StartAsync("sms");
        await _smsc.EventsAsync("bind", 3);
        await _smsc.DeliverAsync(Number, new { udh = "06080401020303", text = Parts[2], data_coding = 8 });

        Assert.Equal(string.Concat(Parts), TextOf(await _texts.NextAsync()));
    }

    [Fact]
    public async Task Message_ThatStaysIncomplete_ArrivesMarkedAndWithoutAGuessedPlace()
    {
        await StartAsync(reassemblyTimeout: "00:00:01");
        await _smsc.DeliverAsync(Number, new { udh = "050003070201", text = "Help geo:40.8101,-7", data_coding = 0 });

        var text = await _texts.NextAsync();
        Assert.Equal(("Help geo:40.8101,-7[part 2 of 2 is missing]", ""), (TextOf(text), PositionOf(text)));
    }

    private async Task StartAsync(string reassemblyTimeout)
    {
        await _smsc.EventsAsync("listen");
        await _texts.StartAsync(new
        {
            Smpp = new { Server = $"127.0.0.1:{_smsc.Port}", SystemId = "ng911", Smsc.Password, EnquireLink = "00:00:01" },
            ReassemblyTimeout = reassemblyTimeout,
        });
        await _smsc.EventsAsync("bind");
    }
}
