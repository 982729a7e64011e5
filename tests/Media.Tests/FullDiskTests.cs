using System.Collections.Concurrent;

namespace Ng911.Media.Tests;

public sealed class FullDiskTests : IAsyncLifetime, IDisposable
{
    private const string NoSpace = "No space left on device";

    private readonly Bench _bench = new();
    private readonly ConcurrentQueue<RecordingGap> _gaps = new();
    private SmallDisk _disk = null!;

    public async Task InitializeAsync() => _disk = await SmallDisk.MountAsync(megabytes: 8);

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        _bench.Log.Errors.Clear();
        _bench.Dispose();
        _disk.Dispose();
    }

    [Fact]
    public async Task Disk_FullForAFewSeconds_LosesNoAudioOrText()
    {
        var recording = Record();
        _bench.Join("caller", 400);
        var typist = new RttPhone(_bench, "Ann");
        await RunOneSecondAndFillAsync(recording);

        typist.Type("Which floor?\r\n");
        await RunUntilFaultAsync(recording, seconds: 3);
        await MakeRoomAsync(recording);

        var files = await _bench.FinishAsync(recording);
        var samples = await Probe.SamplesAsync(recording.AudioPath);
        Assert.Empty(_gaps);
        Assert.Equal(4, await Probe.SecondsAsync(recording.AudioPath));
        Assert.All(samples.Chunk(samples.Length / 8).Skip(1), part => Assert.InRange(Sound.LevelOf(part, 400), 0.2, 0.3));
        Assert.EndsWith("Ann: Which floor?\n", File.ReadAllText(files.Single(file => file.Kind == MediaKind.Text).Path));
    }

    [Fact]
    public async Task Disk_FullForLongerThanMemoryHolds_LeavesSilenceExactlyWhereTheGapIsSaidToBe()
    {
        var (recording, start) = (Record(), _bench.Time.GetUtcNow() + MediaClock.Period);
        var caller = _bench.Join("caller", 400);
        await RunOneSecondAndFillAsync(recording);

        await RunUntilFaultAsync(recording, seconds: 1);
        _bench.Run(148 * MediaClock.FramesPerSecond);
        await MakeRoomAsync(recording);
        caller.Saying = Sound.Tone(700, TimeSpan.FromSeconds(1));
        _bench.Run(2 * MediaClock.FramesPerSecond);

        await _bench.FinishAsync(recording);
        var gap = Assert.Single(_gaps);
        var samples = await Probe.SamplesAsync(recording.AudioPath);
        int IndexOf(DateTimeOffset time) => (int)Math.Round((time - start).TotalSeconds * samples.Length / 152);
        var (from, until) = (IndexOf(gap.From), IndexOf(gap.From + gap.Length));
        Assert.Equal(152, await Probe.SecondsAsync(recording.AudioPath));
        Assert.Equal((MediaKind.Audio, NoSpace, start.AddSeconds(150)), (gap.Kind, gap.Cause, gap.From + gap.Length));
        Assert.InRange(gap.Length.TotalSeconds, 16, 19);
        Assert.InRange(Sound.LevelOf(samples.AsSpan(from - 1600, 1600), 400), 0.2, 0.3);
        Assert.InRange(samples[(from + 100)..(until - 100)].Max(), 0, 2);
        Assert.InRange(Sound.LevelOf(samples.AsSpan(^16000..), 700), 0.2, 0.3);
    }

    [Fact]
    public async Task Call_ThatEndsWhileTheDiskIsFull_KeepsWhatCameBeforeAndMarksTheRest()
    {
        var (recording, start) = (Record(), _bench.Time.GetUtcNow() + MediaClock.Period);
        _bench.Join("caller", 400);
        await RunOneSecondAndFillAsync(recording);
        await RunUntilFaultAsync(recording, seconds: 2);
        _bench.Run(MediaClock.FramesPerSecond);

        var file = Assert.Single(await _bench.FinishAsync(recording));

        var (gap, kept) = (Assert.Single(_gaps), await Probe.SecondsAsync(file.Path));
        Assert.InRange(kept, 1, 1.1);
        Assert.Equal(kept, (gap.From - start).TotalSeconds, 0.001);
        Assert.Equal((start.AddSeconds(4), NoSpace), (gap.From + gap.Length, gap.Cause));
    }

    [Fact]
    public async Task Disk_FullThroughout_LeavesNoUnplayableFileAndMarksEachKind()
    {
        _disk.Fill();
        var recording = Record();
        _bench.Join("caller", 400);
        new RttPhone(_bench, "Ann").Type("Which floor?\r\n");
        await RunUntilFaultAsync(recording, seconds: 2);

        Assert.Empty(await _bench.FinishAsync(recording));

        Assert.Equal([MediaKind.Audio, MediaKind.Text], _gaps.Select(gap => gap.Kind));
        Assert.Equal(TimeSpan.FromSeconds(2), _gaps.First().Length);
        Assert.Empty(Directory.GetFiles(_disk.Folder, "call*"));
    }

    private Recording Record()
    {
        var recording = _bench.Conference.Record(Path.Combine(_disk.Folder, "call"));
        recording.GapLeft += _gaps.Enqueue;
        return recording;
    }

    private async Task RunOneSecondAndFillAsync(Recording recording)
    {
        _bench.Run(MediaClock.FramesPerSecond);
        await Eventually.True(() => new FileInfo(recording.AudioPath) is { Exists: true, Length: 16044 });
        _disk.Fill();
    }

    private Task RunUntilFaultAsync(Recording recording, int seconds)
    {
        _bench.Run(seconds * MediaClock.FramesPerSecond);
        return Eventually.True(() => recording.CurrentFault == NoSpace);
    }

    private Task MakeRoomAsync(Recording recording)
    {
        _disk.MakeRoom();
        return Eventually.True(() => recording.CurrentFault is null);
    }
}
