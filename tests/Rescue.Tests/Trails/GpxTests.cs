using System.Text;
using Ng911.Platform;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;
using static Ng911.Rescue.Tests.Terrain;

namespace Ng911.Rescue.Tests.Trails;

public class GpxTests
{
    private const string Track = """
        <trk><name>Süd</name><trkseg>
          <trkpt lat="45.001" lon="10.002"><ele>812.5</ele><time>2026-06-01T14:00:05+02:00</time><speed>1.2</speed></trkpt>
          <trkpt lat="45.002" lon="10.003"><time>2026-06-01T12:00:10.250Z</time><extensions><hr>90</hr></extensions></trkpt>
        </trkseg></trk>
        """;

    [Theory]
    [InlineData("""<gpx version="1.1" creator="x" xmlns="http://www.topografix.com/GPX/1/1">""", "utf-8")]
    [InlineData("""<gpx version="1.0" xmlns="http://www.topografix.com/GPX/1/0"><time>2026-06-01T12:00:00Z</time>""", "utf-8")]
    [InlineData("""<?xml version="1.0" encoding="UTF-16"?><gpx xmlns="http://www.topografix.com/GPX/1/1">""", "utf-16")]
    [InlineData("\n<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><gpx version=\"1.1\">", "latin1")]
    public void File_AsReceiversAndAppsSaveIt_GivesItsTrack(string opening, string encoding)
    {
        var coding = Encoding.GetEncoding(encoding);

        var points = Gpx.Read([.. coding.Preamble, .. coding.GetBytes($"{opening}{Track}</gpx>")], "t");

        Assert.Equal(
            [
                new("t", Noon.AddSeconds(5), new(45.001, 10.002), PointSource.Gpx, ElevationMetres: 812.5),
                new TrailPoint("t", Noon.AddSeconds(10.25), new(45.002, 10.003), PointSource.Gpx),
            ],
            points);
    }

    [Theory]
    [InlineData("", "cannot be read as GPX")]
    [InlineData("<kml/>", "no track points")]
    [InlineData("""<gpx><trk><trkseg><trkpt lat="45" lon="10"/></trkseg></trk></gpx>""", "no track points with times")]
    [InlineData("""<gpx><trk><trkseg><trkpt lat="95" lon="10"/></trkseg></trk></gpx>""", "cannot be read as GPX")]
    [InlineData("""<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>""", "DTD")]
    public void File_ThatIsNoTrack_IsRefusedWithTheCause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Gpx.Read(Encoding.UTF8.GetBytes(text), "t")).Message);

    [Fact]
    public void Export_WithAnyTextInIt_ReadsBackAsTheSameTrail()
    {
        var operation = Operation(new(Noon, Origin), new Reported(ReportKind.Find, "<&>\0\u0001 🙂", Origin));
        var trail = Walk("aprs:A", 0, 200, 0).ToList();

        var read = Gpx.Read(Gpx.Write(operation, Terrain.Trails(trail)), "aprs:A");

        Assert.Equal(trail.Select(point => (point.At, point.Spot)), read.Select(point => (point.At, point.Spot)));
    }
}
