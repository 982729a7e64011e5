using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Xml.Linq;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Lost.Layers;
using Ng911.Lost.Protocol;
using Ng911.Lost.Resolving;
using Ng911.Platform.Hosting;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;
using static Ng911.Lost.Tests.Requests;

namespace Ng911.Lost.Tests;

public class ProtocolTests
{
    private static readonly string County = Collection(Feature(
        "county",
        Polygon(Ring(0, 0, 4, 4), Ring(1, 1, 2, 2)),
        ("DsplayName", "Smith & <Sons>\u0001\uFFFF\r\n\"]]>"),
        ("NGUID", " a\t\0b "),
        ("ServiceNum", "9-1-1")));

    private static readonly (string Request, string Error)[] Refusals =
    [
        ("", "badRequest"),
        ("{}", "badRequest"),
        (Find(Geodetic(Point))[..^5], "badRequest"),
        ("<!DOCTYPE a [<!ENTITY b 'c'>]>" + Find(Geodetic(Point)), "badRequest"),
        (Find(Geodetic(Point) + new string(' ', 300_000)), "badRequest"),
        (Find(""), "badRequest"),
        (Find(Geodetic(Point), service: ""), "badRequest"),
        (Find(Geodetic(Point), service: "\u007f"), "badRequest"),
        ($"<listServicesByLocation xmlns='{Ns}'/>", "badRequest"),
        ($"<getServiceBoundary xmlns='{Ns}'/>", "badRequest"),
        ($"<getServiceBoundary xmlns='{Ns}' key='a--1-urn:service:sos'/>", "notFound"),
        ($"<getServiceBoundary xmlns='{Ns}' key='a-0-urn:service:sos'/>", "notFound"),
        (Find(Geodetic(Point.Replace("0.5 0.5", "50 50"))), "notFound"),
        (Find(Geodetic(Point.Replace("0.5 0.5", "91 0"))), "locationInvalid"),
        (Find(Geodetic(Point.Replace("4326", "3857"))), "locationInvalid"),
        (Find(Geodetic("")), "locationInvalid"),
        (Find(Address("<A1>NY</A1>")), "notFound"),
        (Find(Address("<A1>NY</A1>").Replace(" profile='civic'", "")), "notFound"),
        (Find(Address("")), "locationInvalid"),
        (Find($"<location id='a' profile='&lt; odd'>{Point}</location>"), "locationProfileUnrecognized"),
        (Find(Geodetic(Point), service: "urn:service:pizza"), "serviceNotImplemented"),
    ];

    [Fact]
    public async Task Post_UnanswerableRequest_GetsItsErrorInA200()
    {
        await using var server = await StartAsync(County);

        await Assert.AllAsync(Refusals, async refusal =>
        {
            var errors = await server.PostAsync(refusal.Request);
            Assert.Equal((Ns + "errors", Ns + refusal.Error), (errors.Name, Assert.Single(errors.Elements()).Name));
        });
    }

    [Theory]
    [InlineData($"<location id='used'>{Point}</location>")]
    [InlineData($"<location id='a' profile='new'><g:Blob/></location><location id='used'>{Point}</location>")]
    [InlineData("<location id='used'><g:Circle><g:pos>0.5,0.5</g:pos><g:radius>9</g:radius></g:Circle></location>")]
    public async Task Post_LocationAsClientsSendIt_IsMappedWithPathAndLocationUsed(string locations)
    {
        await using var server = await StartAsync(County, "\"Source\": \"lost.example.org\",");

        var response = await server.PostAsync(Find(locations + "<path><via source='first.example'/></path>"));

        Assert.Equal("sip:county@example.org", response.Descendants(Ns + "uri").Single().Value);
        Assert.Equal("used", response.Element(Ns + "locationUsed")!.Attribute("id")!.Value);
        Assert.Equal(
            ["first.example", "lost.example.org"],
            response.Descendants(Ns + "via").Attributes("source").Select(via => via.Value));
    }

    [Fact]
    public async Task GetServiceBoundary_KeyFromBeforeARestart_GivesTheBoundarySentByValue()
    {
        await using var server = await StartAsync(County);
        var byValue = await server.PostAsync(Find(Geodetic(Point), attributes: "serviceBoundary='value'"));
        var request = await BoundaryRequestAsync(server);
        await server.RestartAsync();

        var resolved = await server.PostAsync(request);

        Assert.Equal(
            byValue.Descendants(Ns + "serviceBoundary").Single().ToString(),
            resolved.Element(Ns + "serviceBoundary")!.ToString());
    }

    [CorpusFact]
    public async Task Messages_OfEveryKind_AreSchemaValid()
    {
        await using var server = await StartAsync(County);
        using var scratch = new Scratch();
        var at = new Position(0.5, 0.5);
        Place[] places =
        [
            new() { Shape = new PointShape(at) }, new() { Shape = new SphereShape(at with { Altitude = 3 }, 9) },
            new() { Shape = new EllipseShape(at, 9, 5, 1) }, new() { Shape = new ArcBandShape(at, 5, 9, 1, 2) },
            new() { Shape = new PolygonShape([at, new(0, 1), new(1, 1)]) }, new() { Civic = new([new("A1", "<&\0>")]) },
        ];
        string[] ours =
        [
            .. from place in places
               from service in new[] { Sos, "urn:service:sos.fire", "%no [urn]\0" }
               select Encoding.UTF8.GetString(LostQuery.For(place, service)!.ToXml(wantsBoundary: true)),
        ];
        string[] others =
            [Find(Geodetic(Point)), Find(Geodetic(Point), "urn:service:sos.%[ ]"), await BoundaryRequestAsync(server)];
        string[] requests = [.. ours, .. others, .. Refusals.Select(refusal => refusal.Request)];
        var responses = await Task.WhenAll(requests.Select(request => server.PostAsync(request)));
        var files =
            ours.Concat(responses.Select(response => response.ToString())).Select((xml, n) => scratch.Write($"{n}.xml", xml));
        var boundary =
            scratch.Write("boundary.xml", responses[0].Descendants(Ns + "serviceBoundary").Elements().Single().ToString());

        await ChildProcess.OutputOfAsync("xmllint", ["--noout", "--relaxng", Corpus.PathOf("schemas/lost/lost.rng"), .. files]);
        await ChildProcess.OutputOfAsync(
            "xmllint", "--noout", "--schema", Corpus.PathOf("schemas/pidf-lo/gcs-pidflo.xsd"), boundary);
    }

    [Fact]
    public async Task Answer_MutatedRequest_NeverThrowsAndIsAlwaysXml()
    {
        using var scratch = new Scratch();
        var atlas = new Atlas([.. Towns.Files.Append(("county.geojson", County)).SelectMany(file =>
            GisFiles.Load(scratch.Write(file.Item1, file.Item2)))]);
        var (options, time) = (new LostOptions(), TimeProvider.System);
        using var referrals = new Referrals(options, time);
        var responder = new Responder(options, new(new MemoryResolver(), options), referrals, new(options, time), time);
        LostQuery[] queries =
        [
            new(Sos, new ArcBandShape(new(1.5, 1.5), 5000, 90000, 10, 270), null),
            new(Sos, new PolygonShape([new(1, 0), new(3, 1), new(2, 5)]), null) { WantsMatch = true },
            new(Sos, null, CivicTests.Address("HNO=14A;RD=N Main St;A3=Weston;UNIT=2;PC=14001")) { WantsMatch = true },
        ];

        foreach (var request in Seeded.Draw(
            Seeded.Mutations([.. queries.Select(query => query.ToXml(wantsBoundary: true))]), 12_000))
        {
            Assert.NotNull(
                XDocument.Load(new MemoryStream((await responder.AnswerAsync(LostRequest.Read(request), atlas)).Body)).Root);
        }
    }

    [Theory]
    [InlineData(null, null, "urn:emergency:service:responder urn:service:sos")]
    [InlineData(null, Sos, "urn:service:sos.fire urn:service:sos.police")]
    [InlineData(null, "urn:nena:service:responder", "urn:emergency:service:responder.ems")]
    [InlineData("0.5 0.5", Sos, "urn:service:sos.fire")]
    [InlineData("0.5 1.5", Sos, "urn:service:sos.police")]
    [InlineData("0.5 1.5", null, "urn:service:sos")]
    [InlineData("0.5 0.5", "urn:service:sos.fire", "")]
    public async Task ListServices_WithOrWithoutLocation_GivesTheChildrenThatAreThere(
        string? position, string? parent, string expected)
    {
        await using var server = await StartAsync(Collection(
            Feature("psap", Box(0, 0, 2, 1)),
            Feature("fire", Box(0, 0, 1, 1), ("ServiceURN", "urn:service:sos.fire")),
            Feature("state", Box(1, 0, 2, 1), ("ServiceURN", "urn:service:sos.police.state")),
            Feature("ems", Box(0, 0, 1, 1), ("ServiceURN", "urn:emergency:service:responder.ems"))));
        var (kind, location) =
            position is null ? ("listServices", "") : ("listServicesByLocation", Geodetic(Point.Replace("0.5 0.5", position)));

        var response = await server.PostAsync(
            $"<{kind} xmlns='{Ns}' {Gml}>{location}{(parent is null ? "" : $"<service>{parent}</service>")}</{kind}>");

        Assert.Equal((Ns + $"{kind}Response", expected), (response.Name, response.Element(Ns + "serviceList")!.Value));
        await AssertSchemaValidAsync(response);
    }

    [Fact]
    public async Task FindService_AddressesAndDefaults_CarryValidationBoundaryAndWarnings()
    {
        await using var server = await StartAsync(Towns.Psaps, "\"DefaultUri\": \"sip:default@example.org\",", Towns.Files);
        const string Everything = "validateLocation='true' serviceBoundary='value'";
        const string Pole = "<PN xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr:ext'>4</PN>";

        var house = await server.PostAsync(Find(Address($"<RD>Oak St</RD><HNO>7</HNO>{Pole}"), "urn:service:sos.fire", Everything)
            .Replace("</service>", "</service><match xmlns='urn:ng911:lost:1'/>"));
        var unknown = await server.PostAsync(Find(Address("<A1>MA</A1>"), attributes: Everything));
        var unasked = await server.PostAsync(Find(Address("<RD>Oak St</RD><HNO>7</HNO>")));

        Assert.Equal(["RD HNO", "cae:PN"], house.Element(Ns + "locationValidation")!.Elements().Select(list => list.Value));
        Assert.Equal("civic", house.Descendants(Ns + "serviceBoundary").Single().Attribute("profile")!.Value);
        Assert.Single(house.Descendants(Ns + "serviceSubstitution"));
        Assert.Single(unknown.Descendants(Ns + "defaultMappingReturned"));
        Assert.Equal(
            ("sip:default@example.org", "A1"),
            (unknown.Descendants(Ns + "uri").Single().Value, unknown.Descendants(Ns + "unchecked").Single().Value));
        Assert.Empty(unasked.Descendants(Ns + "locationValidation"));
        await AssertSchemaValidAsync(house, unknown, unasked);
    }

    [Fact]
    public async Task Post_Answered_IsCountedAndContinuesTheCallersTrace()
    {
        await using var server = await StartAsync(County);
        ConcurrentQueue<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Telemetry.SourcePrefix + server.Service.Context.Name,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        var (trace, parent) = (ActivityTraceId.CreateRandom(), ActivitySpanId.CreateRandom());

        await server.PostAsync(Find(Geodetic(Point)), $"00-{trace}-{parent}-01");

        await Eventually.True(() => spans.Any(span => span.TraceId == trace));
        var span = spans.Single(span => span.TraceId == trace);
        Assert.Equal(("LoST findService", ActivityKind.Server, parent), (span.DisplayName, span.Kind, span.ParentSpanId));
        Assert.Matches(
            "ng911_lost_requests_total{.*outcome=\"found\",request=\"findService\"} 1\\b", await server.MetricsAsync());
    }

    private static async Task<string> BoundaryRequestAsync(LostServer server)
    {
        var reference = (await server.PostAsync(Find(Geodetic(Point)))).Descendants(Ns + "serviceBoundaryReference").Single();
        return $"<getServiceBoundary xmlns='{Ns}' key='{reference.Attribute("key")!.Value}'/>";
    }
}
