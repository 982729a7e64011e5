using System.Text;
using Ng911.Emergency.Incidents;
using Ng911.Psapd.Data;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Records;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public class CallDataTests
{
    [CorpusTheory]
    [InlineData("veds-rfc8148.xml", "VEDS", "Airbag deployed", "yes")]
    [InlineData("veds-rfc8148.xml", "VEDS", "Crash pulse change in velocity", "100 MPH")]
    [InlineData("SubInfo1.xml", "SubscriberInfo", "Address", "500 West St., AURORA, IL, 12345, USA")]
    [InlineData("ServiceInfo1.xml", "ServiceInfo", "Service type", "wireless")]
    [InlineData("ProvInfo1.xml", "ProviderInfo", "Provider", "Smith Telecom Inc.")]
    [InlineData("PidfLoProvidedByByValue.xml", "ProviderInfo", "Provider ID series", "NENA")]
    public async Task Block_FromTheCorpus_IsShownInPlainWords(string file, string kind, string label, string value)
    {
        var type = file.StartsWith("Pidf", StringComparison.Ordinal) ? "pidf" : "EmergencyCallData.Unknown";
        var document = Encoding.Latin1.GetString(await File.ReadAllBytesAsync(Corpus.PathOf($"additional-data/{file}")));

        var blocks = await ReceiveAsync([], ($"Content-Type: application/{type}+xml", document));

        Assert.Contains(
            (label, value),
            blocks.Where(block => block.Kind == kind).SelectMany(DataFields.Of).Select(field => (field.Label, field.Value)));
    }

    [CorpusFact]
    public async Task Eido_NenasExample_Reads() => Assert.NotNull(
        EidoReader.Read(
            await File.ReadAllTextAsync(Corpus.PathOf("additional-data/eido-transfer.json")), DateTimeOffset.UnixEpoch));

    [Fact]
    public async Task Blocks_BrokenMissingOrOnAnUnlistedHost_AreReportedAndTheCallGoesOn()
    {
        const string WithDtd = "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>";
        var blocks = await ReceiveAsync(
            [
                "Call-Info: <cid:c@x>;purpose=EmergencyCallData.Comment, <cid:gone@x>;purpose=EmergencyCallData.DeviceInfo",
                "Call-Info: <http://127.0.0.1:9/crash>",
            ],
            ("Content-Type: text/xml\r\nContent-ID: <c@x>", WithDtd));

        Assert.Equal([new DataField("Text", WithDtd)], DataFields.Of(blocks[0]));
        Assert.Equal(
            ["Call-Info names a body part that is not there", "Not fetched: 127.0.0.1:9 is not listed in FetchFrom"],
            blocks.Skip(1).Select(block => block.Fault));
    }

    [Fact]
    public async Task Location_SentAgainDuringTheCall_FormsATrailThatLaterPartiesGetFirst()
    {
        await using var centre = await StartAsync();
        var dialog = await ConnectAsync(centre.Dial());

        await dialog.AskAsync("UPDATE", LocatedHeaders, Located(Pidf((43.2, -77.6))));
        await dialog.AskAsync("INFO", LocatedHeaders, Located(Pidf((43.2, -77.6))));
        await dialog.AskAsync("INVITE", LocatedHeaders, Located(Pidf((43.3, -77.6)), (SdpType, Sdp())));
        var offer = await (await centre.PhoneAsync("ann")).RequestAsync("INVITE");

        Assert.Equal([43.1566, 43.2, 43.3], await centre.SeeAsync(psap =>
            psap.Switchboard.Calls.Single().Record.Trail.ConvertAll(fix => fix.Place.Shape!.Center.Latitude)));
        Assert.EndsWith(", <cid:where@example.com>", offer["Geolocation"]);
        Assert.Matches(@"(?s)43\.3 -77\.6.*43\.1566 -77\.6088", offer.Body);
    }

    [Fact]
    public async Task Call_WithNoLocationOnTheDefaultRoute_SaysSoOnThePhone()
    {
        await using var centre = await StartAsync();
        var (ann, caller) = (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550100"));

        string[] headers = ["Ng911-Route-Reason: <sip:psap@x>;basis=default;text=\"LoST is down\""];
        caller.Send(caller.Build("INVITE", "sip:psap@x", headers), At);

        var offer = await ann.RequestAsync("INVITE");
        Assert.StartsWith("\"NO LOCATION +12025550100\"", offer["From"]);
        Assert.Matches("Ask where the caller is.*outside our area: LoST is down", offer["Subject"]);
        Assert.Contains("m=audio", offer.Body);
    }

    [Fact]
    public async Task Caller_SendsAnEidoAutoAnswerAndABulkyPart_NoneTakesEffectOrReachesThePhone()
    {
        await using var centre = await StartAsync();
        var (ann, caller) = (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550100"));
        var body = Located(
            Pidf(Rochester),
            (SdpType, Sdp()),
            ("Content-Type: application/emergency.eido+json",
                """{"eidoVersion":"1.0","incidentComponent":{"incidentTypeCommonRegistryText":"fire"}}"""),
            ("Content-Type: image/jpeg", new string('x', 70_000)));

        string[] headers = [.. LocatedHeaders, "Call-Info: <sip:a>;answer-after=0, <http://a/>;purpose=icon"];
        caller.Send(caller.Build("INVITE", "urn:service:sos", headers, body), At);

        var offer = await ann.RequestAsync("INVITE");
        Assert.DoesNotMatch("answer-after|icon|image/jpeg", offer.Text);
        Assert.Contains(Pidf(Rochester), offer.Body);
        Assert.Empty(await centre.SeeAsync(psap => psap.Incidents.Open.ToList()));
    }

    [Fact]
    public async Task IncidentLink_AlteredOrExpired_OpensNothing()
    {
        await using var centre = await StartAsync();
        var links = centre.Part<IncidentLinks>();
        var token = links.To("abc").Segments[^1];

        Assert.Equal(("abc", null), (links.CallOf(token), links.CallOf("x" + token)));
        centre.Network.Time.Advance(TimeSpan.FromHours(1));
        Assert.Null(links.CallOf(token));
    }

    private static async Task<List<DataBlock>> ReceiveAsync(string[] headers, (string, string) part)
    {
        await using var centre = await StartAsync();
        var caller = centre.Network.Peer("+12025550100");
        var body = Multipart((SdpType, Sdp()), part);
        var invite = caller.Build("INVITE", "urn:service:sos", [LocatedHeaders[1], .. headers], body);
        await ConnectAsync((caller, caller.Send(invite, At)));
        return await centre.SeeAsync(psap => psap.Switchboard.Calls.Single().Record.Data.ToList());
    }
}
