using static Ng911.EndToEnd.Tests.Sms.TextSite;

namespace Ng911.EndToEnd.Tests.Sms;

public sealed class ClientContentTests : IDisposable
{
    private readonly TextSite _texts = new();

    public void Dispose() => _texts.Dispose();

    [Fact]
    public async Task Message_OfAnyType_ReachesThePsapOnceAndPlacesNobodyByAnEnclosure()
    {
        await _texts.StartAsync(new { });
        var client = _texts.Site.Peer("+12125550142");
        (string Type, string Body, string? Shown)[] messages =
        [
            ("text/html", "<i>gas</i>", "<i>gas</i>"),
            ("application/im-iscomposing+xml", "<isComposing/>", null),
            ("application/area+xml", "<a>40.81012,-73.96123</a>", "[application/area+xml] <a>40.81012,-73.96123</a>"),
            ("multipart/mixed", "no boundary", "[multipart/mixed] no boundary"),
            ("image/png", "\u0001PNG", "[attachment not carried: image/png]"),
            ("text/plain", "", "[empty message]"),
        ];

        foreach (var (type, body, shown) in messages)
        {
            var message = client.Build("MESSAGE", "urn:service:sos", [$"Content-Type: {type}"], body);
            Assert.Equal(202, (await client.AskAsync(_texts.Site.Sip("sms"), message)).Status);
            if (shown is not null)
            {
                var arrived = await _texts.NextAsync();
                Assert.Equal((shown, ""), (TextOf(arrived), PositionOf(arrived)));
            }
        }
    }

    [Fact]
    public async Task Gateway_StartedOnADamagedDatabase_IsNotReadyAndAcknowledgesNothing()
    {
        Directory.CreateDirectory(_texts.Site.Files.PathOf("data"));
        _texts.Site.Files.Write("data/sms.db", new string('x', 8192));

        await _texts.StartAsync(new { Webhook = new { Token } });

        await Eventually.True(async () => !await _texts.Site.IsReadyAsync("sms"));
        Assert.Equal(System.Net.HttpStatusCode.ServiceUnavailable, await _texts.PostAsync("+12125550142", "help"));
    }
}
