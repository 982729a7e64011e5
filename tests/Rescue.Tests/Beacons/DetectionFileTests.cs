using System.Text;
using System.Text.Json;
using Ng911.Platform;
using Ng911.Rescue.Beacons;
using static Ng911.Rescue.Tests.Beacons.Passes;

namespace Ng911.Rescue.Tests.Beacons;

public class DetectionFileTests
{
    private const string Csv =
        "time,sat,lat,lon,mirror lat,mirror lon,bias,std,q\n2026-03-14T09:00Z,S12,43,-77.6,41,-65,1000,5,0.9";

    private const string Json = """
        {"Detections": [{"timestamp": 1773478800, "satellite": "S12", "a": {"lat": "43", "lng": 282.4},
          "b": {"lat": 41, "lng": -65}, "bias_hz": 1000, "std_hz": 5, "quartile": 4, "hex": null}]}
        """;

    [Theory]
    [InlineData(Csv)]
    [InlineData(Json)]
    [InlineData("// From the ground station\n" + Json)]
    [InlineData("LUT export\nTCA;Satellite;Lat A;Lon A;Lat B;Lon B;Prob A;Bias (Hz);STD (Hz);Q;CTA\n"
        + "2026-03-14 04:00:00 -05:00;S12;43,0;-77,6;41;-65;50;1000;5;4;0")]
    public void Read_AnySpelling_GivesTheSameDetection(string text)
    {
        var detection = Assert.Single(Read(text));

        Assert.Equal(Good(), detection with { Longitude = Math.Round(detection.Longitude!.Value, 9) });
        Assert.Equal(Good().Key, detection.Key);
    }

    [Fact]
    public void Read_Utf16_IsDecoded() => Assert.Equal([Good()], DetectionFile.Read("a.csv", Encoding.Unicode.GetBytes(Csv)));

    [Fact]
    public void Read_OnlyTimeAndPosition_IsPoorWithNoMirror()
    {
        var alert = AlertOf([.. Read("time,lat,lon\n2026-03-14 09:00 UTC,43,-77.6")]);

        Assert.Equal((Grade.Poor, Advice.Wait, null, Start), (alert.Grade, alert.Advice, alert.Mirror, alert.FirstTime));
    }

    [Theory]
    [InlineData("q", "0 0.25 0.5 0.51 1", "1 1 2 3 4")]
    [InlineData("q", "1 2 4", "1 2 4")]
    [InlineData("cta", "-1 0 1 1.9 2 -18 18.1", "-1 0 1 -1 0 0 1")]
    [InlineData("cross-track angle", "0 1", "-1 -1")]
    public void Read_QualityInEitherForm_IsUnderstood(string column, string values, string expected)
    {
        var rows = values.Split(' ').Select(value => $"1773478800,43,-77,{value}\n");

        var detections = Read($"time,lat,lon,{column}\n{string.Concat(rows)}");

        Assert.Equal(expected, string.Join(' ', detections.Select(each => each.Quartile ?? each.CtaFlag)));
    }

    [Theory]
    [InlineData(" ", "a.txt is empty")]
    [InlineData("lat,lon\n1,2", "no header row with a column named time")]
    [InlineData("time,lat,lon\n2026-03-14 09:00,1,2\n03/04/2026 09:00,1,2", "line 3: time \"03/04/2026 09:00\" is not")]
    [InlineData("time,lat,lon\n2026-03-14 09:00,91,2", "line 2: latitude 91 is out of range")]
    [InlineData("time,lat,lon\n2026-03-14 09:00,1,", "line 2: it has a latitude but no longitude")]
    [InlineData("time,x,y\n2026-03-14 09:00,1,2", "line 2: it has no position")]
    [InlineData("time,lat,lon,bias\n2026-03-14 09:00,1,2,\"1,500\"", "can be read two ways")]
    [InlineData("time;lat;lon;bias\n2026-03-14 09:00;1,5;2,5;1.500", "can be read two ways")]
    [InlineData("time,hex\n2026-03-14 09:00,ABC", "line 2: its message cannot be read. This has 3 hex digits")]
    [InlineData("[{\"time\": 1773478800, \"lat\": \"north\", \"lon\": 2}]", "detection 1: latitude \"north\" is not a number")]
    [InlineData("[{\"lat\": 1, \"lon\": 2}]", "detection 1: it has no time")]
    [InlineData("[7]", "detection 1: it is not an object")]
    [InlineData("[{\"time\": \"\\ud800\"}]", "is not valid JSON")]
    [InlineData("[{", "is not valid JSON")]
    public void Read_BadFile_NamesThePlaceAndTheCause(string text, string fault) =>
        Assert.Contains(fault, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Read_DamagedFile_GivesAlertsOrAnInputException() => Seeded.ForAll(
        Seeded.Mutations(Encoding.UTF8.GetBytes(Csv), Encoding.UTF8.GetBytes(Json)),
        bytes => Assert.True(
            Record.Exception(() => BeaconReport.Json(AlertsOf([.. DetectionFile.Read("a", bytes)]))) is null or InputException));

    [Fact]
    public void Detection_StoredAsJson_ComesBackEqual()
    {
        var detection = Good() with { Pass = "7", CtaFlag = 1, ErrorKm = 3, Probability = 0.7, Hex = Burst.Location(7).Hex };
        var json = JsonSerializer.Serialize(detection, JsonSerializerOptions.Web);

        Assert.Equal(detection, JsonSerializer.Deserialize<Detection>(json, JsonSerializerOptions.Web));
        Assert.Equal([detection], Read(json));
    }

    private static IReadOnlyList<Detection> Read(string text) => DetectionFile.Read("a.txt", Encoding.UTF8.GetBytes(text));
}
