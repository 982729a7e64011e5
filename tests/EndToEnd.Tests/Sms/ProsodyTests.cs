using static Ng911.EndToEnd.Tests.Sms.TextSite;

namespace Ng911.EndToEnd.Tests.Sms;

public sealed class ProsodyTests : IDisposable
{
    private const string Sos = "911@sos.chat.test";

    private readonly TextSite _texts = new();
    private readonly XmppClient _ana = new();
    private readonly (int Clients, int Components, int Secure) _ports = (Ports.Free(), Ports.Free(), Ports.Free());

    public void Dispose()
    {
        _ana.Dispose();
        _texts.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Conversation_ThroughProsody_GoesBothWays(bool isSecure)
    {
        var authority = new Authority(_texts.Site.Files, "ours");
        await StartProsodyAsync(await authority.IssueAsync("chat.test"));
        var server = $"127.0.0.1:{(isSecure ? _ports.Secure : _ports.Components)}";
        await _texts.StartAsync(new
        {
            Xmpp = new { Server = server, Domain = "sos.chat.test", Secret = "secret", Tls = isSecure },
            Tls = new { Authorities = authority.Certificate },
        });
        await _texts.LinkAsync();
        await _ana.SignInAsync(_ports.Clients, "ana", "chat.test", "secret");

        _ana.Send($"<message to='{Sos}' type='chat'><composing xmlns='http://jabber.org/protocol/chatstates'/></message>");
        _ana.Send($"<message to='{Sos}' id='m1'><body>Fumée 🔥 &lt;b&gt;</body><request xmlns='urn:xmpp:receipts'/></message>");
        var first = await _texts.NextAsync();
        Assert.Equal(("Fumée 🔥 <b>", $"sip:ana%40chat.test@{_texts.Site.Sip("sms")}"), (TextOf(first), SenderOf(first)));
        Assert.StartsWith("Where are you?", await _ana.ExpectAsync("(?s)^(?=.*<received ).*?<body>(.*?)</body>"));

        _ana.Send($"<message to='{Sos}' type='chat'><body>{string.Concat(Parts)}</body></message>");
        var second = await _texts.NextAsync();
        Assert.Equal((string.Concat(Parts), Position), (TextOf(second), PositionOf(second)));

        var location = "<geoloc xmlns='http://jabber.org/protocol/geoloc'><lat>40.5</lat><lon>-74.5</lon></geoloc>";
        _ana.Send($"<message to='{Sos}'>{location}</message>");
        var moved = await _texts.NextAsync();
        Assert.Equal(("", "40.5 -74.5"), (TextOf(moved), PositionOf(moved)));

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Restez là <3 🚒")).Status);
        Assert.Equal("Restez là &lt;3 🚒", await _ana.ExpectAsync("<body>(.*?)</body>"));

        _ana.Send("</stream:stream>");
        await _ana.ExpectAsync("</stream:stream>");
        await _texts.ReplyAsync(SenderOf(first), "Are you there?", "Ng911-Message-Id: reply-2");
        Assert.Equal("reply-2", (await _texts.NextAsync())["Ng911-Undelivered"]);
    }

    private Task StartProsodyAsync(string certificate)
    {
        var files = _texts.Site.Files;
        Directory.CreateDirectory(files.PathOf("chat%2etest/accounts"));
        files.Write("chat%2etest/accounts/ana.dat", """return { ["password"] = "secret" };""");
        var configuration = files.Write("prosody.cfg.lua", $$"""
            run_as_root = true
            data_path = "{{files.Folder}}"
            certificates = "{{files.Folder}}"
            log = { warn = "*console" }
            interfaces = { "127.0.0.1" }
            c2s_ports = { {{_ports.Clients}} }
            component_interfaces = { "127.0.0.1" }
            component_ports = { {{_ports.Components}} }
            ssl_ports = { {{_ports.Secure}} }
            ssl = { certificate = "{{certificate}}", key = "{{certificate}}" }
            modules_enabled = { "saslauth", "net_multiplex" }
            modules_disabled = { "s2s", "s2s_auth_certs", "offline" }
            authentication = "internal_plain"
            c2s_require_encryption = false
            allow_unencrypted_plain_auth = true

            VirtualHost "chat.test"

            Component "sos.chat.test"
            component_secret = "secret"
            """);
        _texts.Site.Own(new ChildProcess("prosody", ["--config", configuration, "-F"], files.Folder));
        return Task.WhenAll(ListeningAsync(_ports.Clients), ListeningAsync(_ports.Components), ListeningAsync(_ports.Secure));
    }
}
