using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Xml.Linq;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Lost.Boundaries;
using Ng911.Lost.GeoJson;
using Ng911.Lost.Protocol;
using Ng911.Platform.Hosting;
using static Ng911.Lost.Tests.Layers;
using static Ng911.Lost.Tests.LostServer;

namespace Ng911.Lost.Tests;

public class ProtocolTests
{
    private const string Point = "<g:Point srsName='urn:ogc:def:crs:EPSG::4326'><g:pos>0.5 0.5</g:pos></g:Point>";
    private const string Address =
        "<civicAddress xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'><A1>NY</A1></civicAddress>";

    private static readonly XNamespace Lost = "urn:ietf:params:xml:ns:lost1";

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
        ($"<listServices xmlns='{Lost}'/>", "badRequest"),
        ($"<getServiceBoundary xmlns='{Lost}'/>", "badRequest"),
        ($"<getServiceBoundary xmlns='{Lost}' key='a--1-urn:service:sos'/>", "notFound"),
        ($"<getServiceBoundary xmlns='{Lost}' key='a-0-urn:service:sos'/>", "notFound"),
        (Find(Geodetic(Point.Replace("0.5 0.5", "50 50"))), "notFound"),
        (Find(Geodetic(Point.Replace("0.5 0.5", "91 0"))), "locationInvalid"),
        (Find(Geodetic(Point.Replace("4326", "3857"))), "locationInvalid"),
        (Find(Geodetic("")), "locationInvalid"),
        (Find($"<location id='a' profile='civic'>{Address}</location>"), "locationProfileUnrecognized"),
        (Find($"<location id='a'>{Address}</location>"), "locationProfileUnrecognized"),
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
            Assert.Equal((Lost + "errors", Lost + refusal.Error), (errors.Name, Assert.Single(errors.Elements()).Name));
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

        Assert.Equal("sip:county@example.org", response.Descendants(Lost + "uri").Single().Value);
        Assert.Equal("used", response.Element(Lost + "locationUsed")!.Attribute("id")!.Value);
        Assert.Equal(
            ["first.example", "lost.example.org"],
            response.Descendants(Lost + "via").Attributes("source").Select(via => via.Value));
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
            byValue.Descendants(Lost + "serviceBoundary").Single().ToString(),
            resolved.Element(Lost + "serviceBoundary")!.ToString());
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
            scratch.Write("boundary.xml", responses[0].Descendants(Lost + "serviceBoundary").Elements().Single().ToString());

        await ChildProcess.OutputOfAsync("xmllint", ["--noout", "--relaxng", Corpus.PathOf("schemas/lost/lost.rng"), .. files]);
        await ChildProcess.OutputOfAsync(
            "xmllint", "--noout", "--schema", Corpus.PathOf("schemas/pidf-lo/gcs-pidflo.xsd"), boundary);
    }

    [Fact]
    public void Answer_MutatedRequest_NeverThrowsAndIsAlwaysXml()
    {
        using var scratch = new Scratch();
        var index = new BoundaryIndex(BoundaryFile.Read(scratch.Write("county.geojson", County), _ => { }));
        var responder = new Responder(index, "lost.invalid", TimeSpan.FromHours(1), TimeProvider.System);
        Shape[] shapes =
            [new ArcBandShape(new(1.5, 1.5), 5000, 90000, 10, 270), new PolygonShape([new(1, 0), new(3, 1), new(2, 5)])];

        Seeded.ForAll(
            Seeded.Mutations([.. shapes.Select(shape => new LostQuery(Sos, shape, null).ToXml(wantsBoundary: true))]),
            request => XDocument.Load(new MemoryStream(responder.Answer(LostRequest.Read(request)).Body)),
            count: 10_000);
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

    private static string Geodetic(string shape) => $"<location id='a' profile='geodetic-2d'>{shape}</location>";

    private static string Find(string locations, string service = Sos, string attributes = "") =>
        $"<findService xmlns='{Lost}' xmlns:g='http://www.opengis.net/gml' {attributes}>"
        + $"{locations}<service>{service}</service></findService>";

    private static async Task<string> BoundaryRequestAsync(LostServer server)
    {
        var reference = (await server.PostAsync(Find(Geodetic(Point)))).Descendants(Lost + "serviceBoundaryReference").Single();
        return $"<getServiceBoundary xmlns='{Lost}' key='{reference.Attribute("key")!.Value}'/>";
    }
}
