using System.Text.Json.Nodes;
using Ng911.Rescue.Beacons;

namespace Ng911.Rescue.Tests.Beacons;

/// <summary>
/// A service shows only the last week's detections, so the stored data sets cannot show that these rows still load.
/// </summary>
public class StoredDetectionTests
{
    [Fact]
    public void Rows_OfTheFirstRelease_KeepTheirKeysAndEveryValue()
    {
        var rows = File.ReadAllLines(Repository.PathOf("tests/stored/0.1.0/detections.tsv")).Select(line => line.Split('\t'));

        Assert.Equal(6, rows.Count());
        Assert.All(rows, row =>
        {
            var detection = StoredJson.Read<Detection>(row[1]);
            var now = JsonNode.Parse(StoredJson.Write(detection))!;
            Assert.Equal(row[0], detection.Key);
            Assert.All(JsonNode.Parse(row[1])!.AsObject(), then => Assert.True(JsonNode.DeepEquals(then.Value, now[then.Key])));
        });
    }
}
