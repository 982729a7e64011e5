using System.Text;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Msrp;
using Ng911.Sip;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Psapd.Tests.Texting;

namespace Ng911.Psapd.Tests;

public class ContentTests
{
    [Theory]
    [InlineData("application/vnd.acme.panic+xml", "<panic room='12'/>", "<panic room='12'/>", 1)]
    [InlineData("application/xml", "<a>gas leak</a>", "gas leak", 1)]
    [InlineData("application/fall+json", "{\"fell\":true}", "fell", 1)]
    [InlineData("multipart/mixed;boundary=absent", "he has a knife", "he has a knife", 1)]
    [InlineData("application/common-alerting-protocol+xml", "<alert><event>FLOOD</event></alert>", "FLOOD. A machine", 1)]
    [InlineData("application/EmergencyCallData.VEDS+xml", "<crash/>", "See the call's data", 0)]
    [InlineData("application/pidf+xml", "<presence", "[empty message]", 0)]
    [InlineData("text/plain", " ", "[empty message]", 0)]
    [InlineData("text/plain", "", "[empty message]", 0)]
    public async Task Message_OfAnyType_IsShownAndItsFileKept(string type, string body, string shown, int files)
    {
        await using var centre = await StartAsync();
        var texter = centre.Network.Peer("+12025550101");

        var answer = await texter.AskAsync(At, texter.Build("MESSAGE", "urn:service:sos", [$"Content-Type: {type}"], body));

        var record = await centre.SeeAsync(psap => psap.Texts.Single().Record);
        Assert.Equal((200, files), (answer.Status, record.Recordings.Count));
        Assert.Contains(record.Timeline, line => line.IsIncoming && line.Text!.Contains(shown));
    }

    [Theory]
    [InlineData("MESSAGE", "application/vnd.acme.panic+xml", "<panic/>", "[application/vnd.acme.panic+xml] <panic/>")]
    [InlineData("MESSAGE", "image/png", "\u0001PNG", "[attachment not carried: image/png]")]
    [InlineData("MESSAGE", "application/im-iscomposing+xml", "<isComposing/>", null)]
    [InlineData("INFO", "text/plain", "cannot talk", "cannot talk")]
    [InlineData("INFO", "application/media_control+xml", "<media_control/>", null)]
    public async Task Request_InAVoiceCall_IsShownUnlessItIsSignalling(string method, string type, string body, string? shown)
    {
        await using var centre = await StartAsync();
        var dialog = await ConnectAsync(centre.Dial());

        Assert.Equal(200, (await dialog.AskAsync(method, [$"Content-Type: {type}"], body)).Status);

        Assert.Equal(shown, await centre.SeeAsync(psap =>
            psap.Switchboard.Calls.Single().Record.Timeline.SingleOrDefault(line => line.Kind == "text")?.Text));
    }

    [Fact]
    public async Task Report_OfALostReply_ShowsTheGatewaysReason()
    {
        await using var centre = await StartAsync();
        var (ann, texter) = (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550101"));
        await TextAsync(texter, "stop");
        await ShownAsync(ann, "stop");
        await centre.AskAsync(ann, ann.Build("MESSAGE", $"sip:2025550101@{At}", [Plain], "Where?"));
        var id = (await ShownAsync(texter, "Where?"))["Ng911-Message-Id"];

        string[] report = [$"Ng911-Undelivered: {id}", "Ng911-Undelivered-Reason: The texter has opted out"];
        await texter.AskAsync(At, texter.Build("MESSAGE", "urn:service:sos", report));

        await ShownAsync(ann, "The texter has opted out");
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0)]
    public async Task Report_AfterTheRelease_IsLoggedAndReopensOnlyForACallTakersWords(bool isCallTakers, int open)
    {
        await using var centre = await StartAsync();
        var (ann, texter) = (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550101"));
        await TextAsync(texter, "help");
        await ShownAsync(ann, "help");
        await centre.AskAsync(ann, ann.Build("MESSAGE", $"sip:2025550101@{At}", [Plain], "Lock the door"));
        var reply = await ShownAsync(texter, "Lock the door");
        var conversation = await centre.SeeAsync(psap => psap.Texts.Single());
        await centre.Psap.Loop.InvokeAsync(() => centre.Psap.Switchboard.Send(conversation, new Release(new Actor("ann"))));
        var goodbye = await ShownAsync(texter, "has ended");

        var id = (isCallTakers ? reply : goodbye)["Ng911-Message-Id"];
        await texter.AskAsync(At, texter.Build("MESSAGE", "urn:service:sos", [$"Ng911-Undelivered: {id}"]));

        Assert.Equal(open, (await HoldersAsync(centre)).Count);
        Assert.Contains(conversation.Record.Timeline, line => line.Id == $"lost-{id}");
    }

    [Theory]
    [InlineData("*", null, "text/plain", false)]
    [InlineData("text/*", null, "text/plain", false)]
    [InlineData("text/plain;charset=utf-8 message/cpim", null, "text/plain", false)]
    [InlineData("message/CPIM text/plain", null, "text/plain", true)]
    [InlineData("message/cpim", null, "text/plain", true)]
    [InlineData("*", "text/plain", "text/plain", true)]
    [InlineData("* message/cpim", null, "text/plain", true)]
    [InlineData("image/jpeg message/cpim", "*", "text/plain", true)]
    [InlineData("message/*", "text/*", "text/plain", true)]
    [InlineData("text/html", null, "text/html", false)]
    [InlineData("image/*", null, null, false)]
    public void Compose_ForAnMsrpPeer_UsesATypeThatItListed(string bare, string? wrapped, string? type, bool isWrapped)
    {
        string[] more = wrapped is null ? [] : [$"accept-wrapped-types:{wrapped}"];
        var offer = new MediaDescription("message", 9, "TCP/MSRP", ["*"]) { Attributes = [$"accept-types:{bare}", .. more] };

        var message = new AcceptedTypes(offer).Compose("a < b");

        var whole = message is var (label, content) ? $"{label}\n{Encoding.UTF8.GetString(content)}" : null;
        Assert.Equal(type is null, whole is null);
        Assert.Equal(isWrapped, message?.Type == "message/cpim");
        var words = type == "text/html" ? "a &lt; b" : "a < b";
        Assert.Matches(type is null ? "^$" : $"{type};charset=utf-8\\s+{words}$", whole ?? "");
    }
}
