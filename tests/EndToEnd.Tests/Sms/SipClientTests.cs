using static Ng911.EndToEnd.Tests.Sms.TextSite;

namespace Ng911.EndToEnd.Tests.Sms;

public sealed class SipClientTests : IDisposable
{
    private readonly TextSite _texts = new();

    public void Dispose() => _texts.Dispose();

    [Fact]
    public async Task Conversation_WithSipClientsOfTheSameName_KeepsThemApart()
    {
        await _texts.StartAsync(new { Trunks = new { Name = "ours", Networks = "127.0.0.1" } });
        var (gateway, alice, namesake) = (_texts.Site.Sip("sms"), _texts.Site.Peer("alice"), _texts.Site.Peer("alice"));
        var stranger = _texts.Site.Peer("mallory", "127.0.0.2");
        var cpim = Bytes("From: <im:alice@example.org>\r\n\r\nContent-Type: text/plain\r\n\r\nAu feu 🔥 geo:40.8101,-73.9612");

        Assert.Equal(403, (await stranger.AskAsync(gateway, stranger.Build("MESSAGE", "urn:service:sos", [], "hi"))).Status);
        var wrapped = alice.Build("MESSAGE", "urn:service:sos", ["Content-Type: message/cpim"], cpim);
        Assert.Equal(202, (await alice.AskAsync(gateway, wrapped)).Status);
        var text = await _texts.NextAsync();
        Assert.Equal((alice.Uri, "Au feu 🔥 geo:40.8101,-73.9612", Position), (SenderOf(text), TextOf(text), PositionOf(text)));

        await namesake.AskAsync(gateway, namesake.Build("MESSAGE", $"sip:911@{gateway}", ["Content-Type: text/plain"], "help"));
        Assert.Equal(namesake.Uri, SenderOf(await _texts.NextAsync()));
        Assert.StartsWith("Where are you?", (await namesake.RequestAsync("MESSAGE")).Body);

        var answer = _texts.ReplyAsync(alice.Uri, "Sortez");
        var reply = await alice.RequestAsync("MESSAGE");
        reply.Reply(200);
        Assert.Equal(("Sortez", 200), (reply.Body, (await answer).Status));
        Assert.Equal(485, (await _texts.ReplyAsync($"sip:alice@{gateway}", "Which of you?")).Status);
    }
}
