using Ng911.Psapd.Interactions;
using Ng911.Psapd.Transfers;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

/// <summary>Who is told about the caller when they are added to a call.</summary>
public sealed class OutsiderTests : IAsyncLifetime
{
    private const string Secrets = "2025550101|43\\.1566|eido|urn:emergency:uid";

    private SimulatedCentre _centre = null!;
    private Peer _far = null!;
    private PeerDialog _annsCall = null!;
    private PeerDialog _callersCall = null!;

    public async Task InitializeAsync()
    {
        _centre = await StartAsync("""
            "Number": "+15855550100", "Outbound": "sip:far.example",
            "Agencies": ["sip:sheriff@far.example", "sip:fire.example", "(585) 555-0177"],
            "SpeedDials": [
              { "Name": "State police", "Target": "troopers@far.example" },
              { "Name": "Coast guard", "Target": "585-555-0166", "Agency": true },
              { "Name": "Interpreters", "Target": "sip:words@far.example", "Agency": false },
              { "Name": "Tow", "Target": "sip:+15855550199@far.example" }],
            "Neighbours": [{ "Name": "Wayne", "Target": "sip:wayne@far.example" }]
            """);
        _far = _centre.Network.Peer("far");
        _centre.Network.Names["far.example"] = _centre.Network.Names["fire.example"] = [_far];
        var ann = await _centre.PhoneAsync("ann");
        var call = _centre.Dial();
        (_annsCall, _) = await PickUpAsync(ann);
        _callersCall = await ConnectAsync(call);
    }

    public async Task DisposeAsync() => await _centre.DisposeAsync();

    [Theory]
    [InlineData("sip:sheriff@far.example")]
    [InlineData("sip:anyone@fire.example")]
    [InlineData("sip:wayne@far.example")]
    [InlineData("tel:+15855550177")]
    [InlineData("sip:troopers@far.example")]
    [InlineData("tel:+15855550166")]
    public async Task ListedAgency_IsToldWhoAndWhere(string target)
    {
        await _annsCall.AskAsync("REFER", [$"Refer-To: <{target}>"]);

        var invite = await _far.RequestAsync("INVITE");
        Assert.All(Secrets.Split('|'), secret => Assert.Matches(secret, invite.Text));
    }

    [Theory]
    [InlineData("sip:reporter@far.example", LegRole.Responder)]
    [InlineData("sip:sheriff@far.example:5070", LegRole.Responder)]
    [InlineData("tel:+15855550188", LegRole.Responder)]
    [InlineData("sip:sheriff@far.example", LegRole.Guest)]
    [InlineData("sip:words@far.example", LegRole.Responder)]
    [InlineData("sip:+15855550199@far.example", LegRole.Responder)]
    internal async Task AnyoneElse_LearnsNothingFromTheInviteOrTheConference(string target, LegRole role)
    {
        var destination = (await _centre.Part<Destinations>().FindAsync(target, null)).Value!;
        await _centre.SeeAsync(psap => psap.Switchboard.Send(
            psap.Switchboard.Calls.Single(), new AddParty(new Actor("ann"), destination, IsGuest: role == LegRole.Guest)));
        var invite = await _far.RequestAsync("INVITE");
        invite.Reply(200, [_far.Contact, SdpType, "Allow: UPDATE"], Sdp());
        await _far.RequestAsync("ACK");
        var dialog = new PeerDialog(_far, invite);

        await dialog.AskAsync("SUBSCRIBE", ["Event: conference"]);
        await _far.AskAsync(At, _far.Build("SUBSCRIBE", dialog.Target, ["Event: conference"]));
        await _callersCall.AskAsync("INVITE", LocatedHeaders, Located(Pidf((43.1566, -77.7)), (SdpType, Sdp())));
        await _callersCall.AskAsync("MESSAGE", ["Content-Type: text/plain"], "hurry");
        await _far.RequestAsync("MESSAGE");

        Assert.Contains("+15855550100", invite["P-Asserted-Identity"]);
        Assert.Equal(2, _far.Heard.Count(message => message.Method == "NOTIFY" && message.Body.Contains(">Caller<")));
        Assert.All(_far.Heard, message => Assert.DoesNotMatch(Secrets, message.Text));
        Assert.Contains("not-briefed",
            await _centre.SeeAsync(psap => psap.Switchboard.Calls.Single().Record.Timeline.ConvertAll(line => line.Kind)));
    }
}
