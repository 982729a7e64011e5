using System.Text;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Intake;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using static Ng911.Lost.Tests.Features;

namespace Ng911.Lost.Tests;

public sealed class BoundaryFileTests : IDisposable
{
    private static readonly string Square = Box(0, 0, 1, 1);
    private static readonly string Good = Feature("a", Square);

    private readonly Scratch _scratch = new();
    private readonly List<Finding> _findings = [];

    public static TheoryData<string> Spellings =>
    [
        Good,
        $"[{Good}]",
        $"\u001e{Good}\n",
        $"// exported\n{Collection(Good + ",")}",
        Collection(Good).ToUpperInvariant().Replace("SIP:A@EXAMPLE.ORG", " sip:a@example.org "),
        Collection(Good).Replace("ServiceURI", "serviceuri "),
        Collection(Feature("a", Polygon("[[0,0,9],[1,0,9],[1,1,9,2],[0,1,null],[0,0,8]]"))),
        Collection(Feature("a", Polygon("""[["0","0"],["1.0","0"],[1,1],[0,1e0],[0,0]]"""))),
        Collection(Feature("a", $$"""{"type":"GeometryCollection","geometries":[{{Square}}]}""")),
        Collection(Feature("a", Square, ("ServiceURN", ""), ("Effective", null), ("Expire", "<Null>"), ("DateUpdate", "soon"))),
        Collection(Good).Replace("\"a\"", "\"a\\ud83d\""),
        WithSystem("urn:ogc:def:crs:OGC:1.3:CRS84"),
        WithSystem("EPSG:4326"),
    ];

    public static TheoryData<string, double, string> Repairs => new()
    {
        { Polygon("[[0,0],[1,0],[1,1],[0,1]]"), 1, "it was closed" },
        { Polygon("[[0,0],[2,2],[2,0],[0,2],[0,0]]"), 2, "self-intersection near 1.00000, 1.00000" },
        { $$"""{"type":"GeometryCollection","geometries":[{{Box(0, 0, 2, 1)}},{{Box(1, 0, 3, 1)}}]}""", 3, "was repaired" },
        { $$"""{"type":"GeometryCollection","geometries":[{{Square}},{"type":"Point","coordinates":[5,5]}]}""", 1, "points" },
        { Polygon(Ring(179, 0, -177, 2), Ring(-179, 0.5, -178, 1.5)), 7, "antimeridian" },
        { "null", 0, "skipped" },
        { Polygon(), 0, "skipped" },
        { Polygon("[]"), 0, "skipped" },
        { Polygon("[[0,0],[1,1],[2,2],[0,0]]"), 0, "skipped" },
    };

    public static TheoryData<string, string> Faults => new()
    {
        { Feature("bad", Square, ("ServiceURI", null)), "has no ServiceURI; add" },
        { Feature("bad", Square, ("ServiceURI", "sip:a@example.org\r\nRoute: x")), "not a URI; write it like" },
        { Feature("bad", Square, ("ServiceURI", "<sip:a@example.org>")), "not a URI" },
        { Feature("bad", Square, ("ServiceURI", "psap.example.org:5060")), "not a URI" },
        { Feature("bad", Square, ("ServiceURI", "sip:a@")), "not a URI" },
        { Feature("bad", Square, ("ServiceURI", 911)), "not a URI" },
        { Feature("bad", Square, ("ServiceURN", "fire")), "not a service URN" },
        { Feature("bad", Square, ("Effective", "01/02/2030")), "not a date with one meaning" },
        { Feature("bad", Square, ("Expire", 45000)), "not a date with one meaning" },
        {
            Feature("bad", Box(1_400_000, 1_150_000, 1_410_000, 1_160_000)),
            "projected and not in degrees; keep a shapefile's .prj"
        },
        { Feature("bad", Box(47, -123, 48, -122)), "latitude first" },
        { Feature("bad", Polygon("[0,0]")), "do not fit" },
        { Feature("bad", Square.Replace("Polygon", "MultiPolygon")), "do not fit" },
        { Feature("bad", Square.Replace("Polygon", "Blob")), "no GeoJSON type" },
    };

    [Theory]
    [MemberData(nameof(Spellings))]
    public void Read_GeoJsonAsToolsSaveIt_GivesTheBoundaryWithoutWarning(string layer)
    {
        var boundary = Assert.Single(Read(layer));

        Assert.Equal(("sip:a@example.org", "urn:service:sos", 1), (boundary.Uri, boundary.Service, boundary.Area.Area));
        Assert.DoesNotContain(_findings, finding => finding.IsWarning);
    }

    [Theory]
    [MemberData(nameof(Repairs))]
    public void Read_FlawedGeometry_IsRepairedOrSkippedWithAWarningThatNamesIt(string geometry, double area, string warning)
    {
        var boundaries = Read(Collection(Good, Feature("flawed", geometry, ("NGUID", 17))));

        Assert.Equal(area, boundaries.Skip(1).Sum(boundary => boundary.Area.Area), 1e-9);
        Assert.All(boundaries, boundary => Assert.True(boundary.Area.IsValid));
        Assert.Matches(
            $@"psaps.geojson: feature 2 \(flawed, 17\) .*{warning}", Assert.Single(_findings, found => found.IsWarning).Text);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void Read_UnusableFeature_NamesFileFeatureAndFixOnOneLine(string feature, string fix) => Assert.Matches(
        $@"^\S+psaps.geojson: feature 2 \(bad\) [^\r\n]*{fix}[^\r\n]*\z",
        Assert.Throws<InputException>(() => Read(Collection(Good, feature))).Message);

    [Theory]
    [InlineData(" ", "is empty")]
    [InlineData("{\"type\":\n\"Feature\" \"x\"}", "line 2")]
    [InlineData("""{"type":"Topology","arcs":[]}""", "other than GeoJSON features")]
    [InlineData("""{"features":[{"attributes":{},"geometry":{"rings":[]}}]}""", "other than GeoJSON features")]
    [InlineData("""{"crs":{"properties":{"name":"EPSG:4267"}},"features":[]}""", "EPSG:4267, whose datum .* convert")]
    [InlineData("""{"type":"FeatureCollection","features":[]}""", "no feature has a polygon")]
    public void Check_UnusableFile_NamesItAndTheCause(string layer, string cause)
    {
        var service = LostServer.Configure(_scratch, Encoding.UTF8.GetBytes(layer));

        Assert.Matches($"psaps.geojson.*{cause}", Assert.Throws<InputException>(service.Check).Message);
    }

    [Theory]
    [InlineData("\"2030-01-31\"")]
    [InlineData("\"2030-01-30T19:00:00-05:00\"")]
    [InlineData("\"2030/01/31 00:00:00+00\"")]
    [InlineData("\"Thu, 31 Jan 2030 00:00:00 GMT\"")]
    [InlineData("1896048000000")]
    public void Read_DateAsToolsWriteIt_IsThatMoment(string json) => Assert.Equal(
        new DateTimeOffset(2030, 1, 31, 0, 0, 0, TimeSpan.Zero),
        Read(Feature("a", Square, ("Effective", "?")).Replace("\"?\"", json))[0].Period.Effective);

    [Theory]
    [InlineData("911", "911")]
    [InlineData("911.0", "911")]
    [InlineData("\"9-1-1\"", "911")]
    [InlineData("\"911 or 112\"", null)]
    public void Read_ServiceNum_IsWhatAKeypadCanDialOrAWarning(string json, string? number)
    {
        Assert.Equal(number, Read(Feature("a", Square, ("ServiceNum", "?")).Replace("\"?\"", json))[0].ServiceNumber);
        Assert.Equal(number is null, _findings.Exists(finding => finding.IsWarning));
    }

    [Fact]
    public void Read_MutatedFile_LoadsOrSaysWhyNot() => Seeded.ForAll(
        Seeded.Mutations(Encoding.UTF8.GetBytes(Feature("a", Polygon(Ring(-77, 43, -76, 44), Ring(-76.9, 43.1, -76.5, 43.5))))),
        layer => Assert.True(
            Record.Exception(() => GisFiles.Load(_scratch.Write("a.geojson", layer))) is null or InputException),
        count: 3000);

    [Fact]
    public void Check_Utf16File_ReportsCountAndExtent()
    {
        var service =
            LostServer.Configure(_scratch, Encoding.Unicode.GetBytes(Collection(Feature("a", Box(-78, 43, -77.5, 44)))));

        Assert.EndsWith(
            "1 boundary (1 for urn:service:sos), latitude 43 to 44, longitude -78 to -77.5.",
            Assert.Single(service.Check()).Text);
    }

    [Fact]
    public void Configure_SourceWithNoDot_IsRefused() => Assert.Contains(
        "Source is \"lost\"",
        Assert.Throws<InputException>(() => LostServer.Configure(_scratch, [], "\"Source\": \"lost\",")).Message);

    [CorpusFact]
    public void Read_CorpusCounties_KeepsEachOrWarnsOfIt()
    {
        var counties = Read(Counties());

        Assert.Equal(3231, counties.Count + _findings.Count(finding => finding.Text.Contains("skipped")));
        Assert.All(counties, county => Assert.True(county.Area.IsValid));
    }

    public void Dispose() => _scratch.Dispose();

    private static string WithSystem(string name) =>
        $$$"""{"crs":{"type":"name","properties":{"name":"{{{name}}}"}},{{{Collection(Good)[1..]}}}""";

    private List<Boundary> Read(string layer) => GisFiles.Boundaries(
        _scratch.Write("psaps.geojson", layer), new()
        {
            Report = remark =>
            _findings.Add(new(remark.Text, remark.Flaw != Flaw.None))
        });
}
