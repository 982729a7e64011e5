using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Location;
using Ng911.Rescue.Aprs;

namespace Ng911.Rescue.Tests;

/// <summary>Compares the decoder with Dire Wolf's, which prints neither times nor piggybacked points.</summary>
public partial class DireWolfTests
{
    private const double MetresPerSecondPerMph = 0.44704;

    [Fact]
    public Task Decode_PacketsAsRadiosSendThem_AgreesWithDecodeAprs() => CompareAsync(PacketSamples.Written);

    [Fact]
    public Task Decode_GeneratedPackets_AgreesWithDecodeAprs()
    {
        var samples = new PacketSamples(911);
        return CompareAsync([.. Enumerable.Range(0, 2000).Select(_ => samples.Next())]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task Move_ATrackersLines_AreReadAlikeByDecodeAprs(bool compressed)
    {
        var tracker = new SimulatedTracker("N0CALL-7") { Compressed = compressed };
        var lines = Enumerable.Range(1, 100).Select(minute => tracker.Move(
            Heard.Noon.AddMinutes(minute), new Position(-33.9 + (Math.Sin(minute / 9.0) / 50), 18.4 + (minute / 700.0)))!);

        // The first has no course yet, and Dire Wolf reads its 000/000 as standing still where we read it as unknown.
        return CompareAsync(lines.ToArray()[1..]);
    }

    private static async Task CompareAsync(string[] lines)
    {
        using var scratch = new Scratch();
        var spelled = lines.Select(line => string.Concat(line.Select(Spelled)) + "\n");
        var output = await ChildProcess.OutputOfAsync("decode_aprs", scratch.Write("packets", string.Concat(spelled)));

        // Each answer begins with the packet itself.
        var answers = Colour().Replace(output, "").Split("\nN0CALL")[1..].Select(answer => answer.Split('\n', 2)[1]).ToList();
        Assert.Equal(lines.Length, answers.Count);
        Assert.All(lines.Zip(answers), pair => Compare(Heard.Report(pair.First), pair.Second));
    }

    private static void Compare(AprsReport ours, string theirs)
    {
        var match = PositionLine().Match(theirs);
        Assert.True(match.Success, theirs);
        double? Number(string name) =>
            match.Groups[name] is { Success: true } group ? double.Parse(group.Value, CultureInfo.InvariantCulture) : null;

        // Dire Wolf puts an ambiguous position at the corner of its box nearest 0°, and may keep a Mic-E longitude's digits.
        var position = new Position(
            (Number("lat") + (Number("north") / 60))!.Value * (match.Groups["ns"].Value == "S" ? -1 : 1),
            (Number("lon") + (Number("east") / 60))!.Value * (match.Groups["ew"].Value == "W" ? -1 : 1));
        Assert.InRange(position.MetresTo(ours.Latest.Position), 0, (ours.Latest.AccuracyMetres * 1.001) + 0.2 ?? 0.2);

        // It prints whole miles an hour, degrees and feet.
        Assert.Equal(Number("mph") ?? -1, ours.MetresPerSecond / MetresPerSecondPerMph ?? -1, 0.51);
        Assert.Equal(Number("course") % 360, ours.CourseDegrees);
        Assert.Equal(Number("feet") ?? -1, ours.ElevationMetres / 0.3048 ?? -1, 0.51);

        var kind = KindLine().Match(theirs);
        Assert.Equal(kind.Success ? kind.Groups["name"].Value : ours.Sender, ours.Name);
        Assert.Equal(kind.Success ? kind.Groups["kind"].Value : "Station", ours.Subject.ToString());
        Assert.Equal(kind.Groups["killed"].Success, ours.Killed);
        Assert.Equal(theirs.Contains(", Emergency", StringComparison.Ordinal), ours.Emergency);
    }

    private static string Spelled(char letter) => letter is < ' ' or > '~' ? $"<0x{(int)letter:x2}>" : letter.ToString();

    [GeneratedRegex(@"\e\[[0-9;]*[mJ]")]
    private static partial Regex Colour();

    [GeneratedRegex(
        @"^(?<ns>[NS]) (?<lat>\d+) (?<north>[\d.]+), (?<ew>[EW]) (?<lon>\d+) (?<east>[\d.]+)"
        + @"(, (?<mph>\d+) MPH)?(, course (?<course>\d+))?(, alt (?<feet>-?\d+) ft)?",
        RegexOptions.Multiline)]
    private static partial Regex PositionLine();

    [GeneratedRegex("^(?<killed>Killed )?(?<kind>Object|Item), \"(?<name>[^\"]*)\"", RegexOptions.Multiline)]
    private static partial Regex KindLine();
}
