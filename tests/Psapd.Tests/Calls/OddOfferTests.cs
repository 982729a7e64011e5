using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

/// <summary>INVITEs as carriers and old gateways write them. Nobody is signed on, so the queue answers.</summary>
public sealed class OddOfferTests : IAsyncLifetime
{
    private SimulatedCentre _centre = null!;

    public async Task InitializeAsync() => _centre = await StartAsync();

    public async Task DisposeAsync() => await _centre.DisposeAsync();

    [Theory]
    [InlineData("Require: precondition")]
    [InlineData("Require: 100rel, gruu, x-vendor")]
    public async Task Invite_RequiringAnExtension_IsTaken(string require) =>
        Assert.Equal(200, (await AnswerAsync(Sdp(), require)).Status);

    [Fact]
    public async Task Preconditions_AreAnsweredFromOurSide()
    {
        var offer = Sdp(
            9, "0", "a=curr:qos local send", "a=curr:qos remote none", "a=des:qos mandatory local sendrecv",
                "a=des:qos optional remote recv");

        var answer = await AnswerAsync(offer, "Require: precondition");

        Assert.Equal(
            ["a=curr:qos remote recv", "a=des:qos mandatory remote sendrecv", "a=curr:qos local sendrecv",
                "a=des:qos optional local send"],
            answer.Body.Split("\r\n").Where(line => line.Contains("qos")));
    }

    [Theory]
    [InlineData(9, "G722/16000", "G722/8000")]
    [InlineData(105, "g.722/16000/1", "G722/8000")]
    [InlineData(0, "G711U/8000", "PCMU/8000")]
    [InlineData(0, "G711/8000", "PCMU/8000")]
    [InlineData(8, "PCMA/64000", "PCMA/8000")]
    [InlineData(107, "opus/16000", "opus/48000/2")]
    public async Task Codec_Mislabelled_IsTakenWithItsKeys(int type, string offered, string answered)
    {
        var answer = await AnswerAsync(Sdp(9, $"{type} 96", $"a=rtpmap:{type} {offered}", "a=rtpmap:96 telephone-event/16000"));

        Assert.Contains($"RTP/AVP {type} 96\r\na=rtpmap:{type} {answered}\r\n", answer.Body);
    }

    [Fact]
    public async Task Offer_BehindOneForEarlyMedia_IsTheOneAnswered()
    {
        var caller = _centre.Network.Peer("+12025550150");
        var body = Multipart(
            ($"{SdpType}\r\nContent-Disposition: early-session;handling=optional", Sdp(9, "18")), (SdpType, Sdp(9, "8")));

        var answer = await caller.AskAsync(At, caller.Build("INVITE", "urn:service:sos", LocatedHeaders[1..], body));

        Assert.Contains("RTP/AVP 8\r\n", answer.Body);
    }

    [Fact]
    public async Task Offer_OnIpv6AloneToAPsapWithout_IsRefusedWithTheCauseAndListedForCallback()
    {
        var refusal = await AnswerAsync(Sdp().Replace("IP4 127.0.0.1", "IP6 2001:db8::5"));

        Assert.Equal("SIP/2.0 488 Media over IPv6 is not available", refusal.StartLine);
        Assert.StartsWith("301 ", refusal["Warning"]);
        Assert.Equal(["+12025550101 failed"], await _centre.CallbacksAsync());
        Assert.Equal(
            ("turned-away", "Media over IPv6 is not available"),
            await _centre.SeeAsync(psap => psap.Callbacks.Entries.Single().Call.Timeline
                .Select(line => (line.Kind, line.Text)).Single()));
    }

    [Fact]
    public async Task Offer_OfBothIpVersions_IsAnsweredInOurs()
    {
        var offer = Sdp(9, "0", "c=IN IP6 2001:db8::5", "m=audio 9 RTP/AVP 0");

        Assert.Matches(@"(?s)c=IN IP4.*m=audio 0 .*m=audio [1-9]", (await AnswerAsync(offer)).Body);
    }

    [Fact]
    public async Task Offer_WhoseTextAloneIsUsable_IsTakenAndTheCallTakerIsTold()
    {
        var ann = await _centre.PhoneAsync("ann");

        _centre.Dial(Sdp(9, "18", "m=text 9 RTP/AVP 98", "a=rtpmap:98 t140/1000"));

        Assert.StartsWith("\"NO AUDIO ", (await ann.RequestAsync("INVITE"))["From"]);
        Assert.Equal(1, await _centre.SeeAsync(
            psap => psap.Switchboard.Calls.Single().Record.Timeline.Count(line => line.Kind == "no-audio")));
    }

    private Task<Wire> AnswerAsync(string offer, params string[] headers)
    {
        var (caller, invite) = _centre.Dial(offer, headers: headers);
        return caller.FinalAsync(invite);
    }
}
