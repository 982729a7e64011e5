using System.Text.Json;
using Ng911.Rescue.Beacons;

namespace Ng911.Rescue.Tests.Beacons;

public class BeaconCorpusTests
{
    private static readonly (string Theirs, string Ours)[] Details =
    [
        ("serialNumber", "serialNumber"), ("beaconSerialNumber", "serialNumber"), ("aircraftSerialNumber", "serialNumber"),
        ("rlsId", "serialNumber"), ("cSTypeApproval", "typeApproval"), ("cSTypeApprovalNumber", "typeApproval"),
        ("aircraft24BitAddressHex", "aircraftAddress"), ("aircraftOperator", "aircraftOperator"),
        ("aircraftRegistrationMarking", "aircraftRegistration"), ("radioCallsign", "radioCallSign"),
        ("specificBeaconNumber", "beaconNumber"), ("shipMmsiLast6Digits", "mmsi"), ("shipMmsi", "mmsi"),
    ];

    [CorpusFact]
    public void Json_EveryMessage_MatchesButForTheCorpusHalvingRlsOffsets()
    {
        var files = Directory.GetFiles(Corpus.PathOf("beacons"), "*.json");

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            var expected = JsonElement.Parse(File.ReadAllText(file));
            var actual = JsonElement.Parse(BeaconReport.Json(BeaconMessage.Parse(Path.GetFileNameWithoutExtension(file))));

            Assert.Equal(Text(expected, "hexId"), Text(actual, "hexId"));
            Assert.Equal(Text(expected, "countryCode"), Text(actual, "countryCode"));
            Assert.Equal(Degrees(expected, "latitude"), AsTheCorpusReadsIt(actual, "latitude"));
            Assert.Equal(Degrees(expected, "longitude"), AsTheCorpusReadsIt(actual, "longitude"));
            foreach (var (theirs, ours) in Details.Where(pair => Text(expected, pair.Theirs) is not null))
            {
                // The corpus leaves the country code off an MMSI.
                var value = Text(actual.GetProperty("details"), ours);
                Assert.Equal(Text(expected, theirs)!.TrimStart('0'), (ours == "mmsi" ? value?[3..] : value)?.TrimStart('0'));
            }
        });
    }

    // The corpus drops the last bit of the minutes and of the seconds in an RLS offset, which moves a beacon by up to 17 km.
    // Read in full, its American RLS message comes from Suitland, Maryland, where the US mission control centre is.
    private static double? AsTheCorpusReadsIt(JsonElement json, string key)
    {
        if (Degrees(json, key) is not { } degrees || !Text(json, "protocol")!.StartsWith("RLS", StringComparison.Ordinal))
        {
            return Degrees(json, key);
        }

        var coarse = Math.Round(2 * degrees) / 2;
        var (minutes, fours) = Math.DivRem((int)Math.Round((degrees - coarse) * 900), 15);
        return Math.Round(coarse + (((minutes / 2 * 15) + (fours / 2)) / 900.0), 7);
    }

    private static string? Text(JsonElement json, string key) =>
        json.TryGetProperty(key, out var value) ? $"{value}".Trim() : null;

    private static double? Degrees(JsonElement json, string key) =>
        Text(json, key) is { Length: > 0 } ? Math.Round(json.GetProperty(key).GetDouble(), 7) : null;
}
