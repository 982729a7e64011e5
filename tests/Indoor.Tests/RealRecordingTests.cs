using Ng911.Caller.Recordings;
using Xunit.Abstractions;

namespace Ng911.Indoor.Tests;

/// <summary>Three iPhone recordings by Wonsang Song. What they should give is model-labelled.</summary>
public class RealRecordingTests(ITestOutputHelper output)
{
    private static readonly int Trials = 4 * Effort.Scale;

    public static TheoryData<string, int, double, Activity, int> Journeys { get; } = new()
    {
        { "elevator", 6, 4.65, Activity.Elevator, 5 },
        { "stairway", 1, 3.5, Activity.Stairs, 5 },
        { "stairway", 1, 4.65, Activity.Stairs, 5 },
        { "escalator", 2, 3.65, Activity.Escalator, 4 },
    };

    [CorpusTheory]
    [MemberData(nameof(Journeys))]
    public void Recording_WithNoHint_GivesItsActivityAndFloor(string name, int from, double height, Activity activity, int to)
    {
        var tracker = Tracking.Follow(Read(name), from, height);

        Assert.Equal([(activity, to)], tracker.Climbs());
        Assert.Equal(to, tracker.Estimate.Floor);
    }

    [CorpusTheory]
    [MemberData(nameof(Journeys))]
    public void Recording_ResampledOrNoised_GivesTheSame(string name, int from, double height, Activity activity, int to)
    {
        var samples = Read(name);
        void Try(string change, double minRight, Func<int, List<MotionSample>> distort)
        {
            var right = Enumerable.Range(1000, Trials)
                .Count(seed => Tracking.Follow(distort(seed), from, height).Climbs().SequenceEqual([(activity, to)]));
            output.WriteLine($"{name} at {height} m, {change}: {right} of {Trials}");
            Assert.True(right >= minRight * Trials, $"{change}: only {right} of {Trials} are right");
        }

        Try("100 Hz", 1, seed => samples.Resampled(100, seed));
        Try("20 Hz", 0.95, seed => samples.Resampled(20, seed));
        Try("15 Hz", 0.75, seed => samples.Resampled(15, seed));
        Try("0.01 g", 0.95, seed => samples.Noised(0.01, seed));
        Try("0.02 g", 0.75, seed => samples.Noised(0.02, seed));
    }

    [CorpusTheory]
    [MemberData(nameof(Journeys))]
    public void Recording_WithoutAttitude_GivesTheSame(string name, int from, double height, Activity activity, int to) =>
        Assert.Equal([(activity, to)], Tracking.Follow(Read(name).WithoutAttitude(), from, height).Climbs());

    [CorpusTheory]
    [MemberData(nameof(Journeys))]
    public void Recording_PlayedBackwards_ReturnsToTheStart(string name, int from, double height, Activity activity, int to) =>
        Assert.Equal([(activity, from)], Tracking.Follow(Read(name).Backwards(), to, height).Climbs());

    [CorpusTheory]
    [InlineData("elevator", "stairway", "escalator")]
    [InlineData("elevator", "escalator", "stairway")]
    [InlineData("stairway", "elevator", "escalator")]
    [InlineData("stairway", "escalator", "elevator")]
    [InlineData("escalator", "elevator", "stairway")]
    [InlineData("escalator", "stairway", "elevator")]
    [InlineData("stairway", "stairway", "stairway")]
    [InlineData("escalator", "escalator", "escalator")]
    [InlineData("elevator", "elevator", "elevator")]
    public void Recordings_JoinedEndToEnd_AddUp(string first, string second, string third)
    {
        string[] names = [first, second, third];
        using var scratch = new Scratch();
        var joined = scratch.Write("joined.csv", string.Concat(names.Select(name => File.ReadAllText(PathOf(name)))));
        var floor = 10 + names.Sum(name => name switch { "elevator" => -1, "stairway" => 4, _ => 2 });

        var samples = Recording.Read(joined, _ => { }).Motion;

        Assert.Equal(floor, Tracking.Follow(samples, 10, 3.65).Estimate.Floor);
        Assert.Equal(floor, Tracking.Follow(samples.Resampled(50, seed: 1).Noised(0.01, seed: 1), 10, 3.65).Estimate.Floor);
    }

    private static string PathOf(string name) => Corpus.PathOf($"indoor/{name}.csv");

    private static IReadOnlyList<MotionSample> Read(string name) => Recording.Read(PathOf(name), Assert.Fail).Motion;
}
