using System.Net;
using System.Net.Sockets;

namespace Ng911.Media.Tests;

public sealed class EngineTests
{
    [Fact]
    public void Ports_InARange_SkipThoseInUseRunOutAndReuseTheOldest()
    {
        var first = Ports.Free();
        using var bench = new Bench(first, first + 3);
        var participant = bench.Conference.Join("caller");
        using (var other = new UdpClient(new IPEndPoint(IPAddress.Loopback, first + 1)))
        {
            Assert.Equal(first + 2, participant.Open(MediaKind.Audio)!.Port);
            Assert.Same(participant.Open(MediaKind.Audio), participant.Open(MediaKind.Audio));
            Assert.Null(participant.Open(MediaKind.Text));
            Assert.True(bench.Log.Errors.TryDequeue(out _));
        }

        Assert.Equal(2, bench.Engine.PortsInUse);
        participant.Open(MediaKind.Audio)!.Dispose();
        Assert.Equal(0, bench.Engine.PortsInUse);
        Assert.Equal(first, participant.Open(MediaKind.Audio)!.Port);
    }

    [Fact]
    public async Task Members_AfterDispose_AreHarmless()
    {
        using var bench = new Bench();
        var phone = bench.Join("caller", 400);
        bench.Engine.Dispose();

        phone.Stream.Configure(phone.Settings);
        phone.Stream.Dispose();
        phone.Participant.Play(Sound.Silence(TimeSpan.Zero), finished: () => Assert.Fail("It played."));
        phone.Participant.SendDigit('1');
        phone.Participant.SendText("hello");
        phone.Participant.Listen(_ => Assert.Fail("It was heard.")).Dispose();
        phone.Participant.Dispose();
        bench.Run(2);

        Assert.Null(phone.Participant.Open(MediaKind.Audio));
        Assert.Null(bench.Engine.CreateConference().Join("late").Open(MediaKind.Audio));
        Assert.Empty(await bench.Conference.Record("never").Finished);
        Assert.Empty(phone.Packets);
    }

    [Fact]
    public void Handler_ThatThrows_StopsNeitherTheOthersNorTheAudio()
    {
        using var bench = new Bench();
        var (caller, taker) = (bench.Join("caller", 400), bench.Join("taker"));
        var frames = 0;
        caller.Participant.Listen(_ => throw new InvalidOperationException("Oops"));
        caller.Participant.Listen(_ => frames++);

        bench.Run(30);

        Assert.Equal(30, frames);
        Assert.Equal([400], taker.Hears());
        Assert.True(bench.Log.Errors.TryDequeue(out var error) && error.Contains("Oops"));
    }

    [Fact]
    public void Handler_ThatEndsTheConference_RunsOutsideTheLock()
    {
        using var bench = new Bench();
        var caller = bench.Join("caller");

        caller.Participant.Play(Sound.Silence(MediaClock.Period), finished: () =>
        {
            Assert.False(bench.Conference.Gate.IsHeldByCurrentThread);
            bench.Conference.Dispose();
        });
        bench.Run(2);

        Assert.Equal(0, bench.Engine.PortsInUse);
    }

    [Fact]
    public void Tick_OfARunningCall_AllocatesNothing()
    {
        using var bench = new Bench();
        var (near, far) = bench.Trunk(MediaKind.Audio, Formats.Pcmu, Formats.Events);
        bench.Trunk(MediaKind.Audio, Formats.G722);
        near.Play(Sound.Tone(400, TimeSpan.FromSeconds(1)), loop: true);
        far.Listen(_ => { });
        bench.Run(200);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var frame = 0; frame < 500; frame++)
        {
            bench.Engine.Tick();
        }

        // Less than one object for every ten packets: only reports and the runtime's own work are left.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4000);
    }

    [Fact]
    public async Task Engine_UsedFromManyThreadsAtOnce_FailsNowhereAndLeaksNoPort()
    {
        var log = new ErrorLog();
        using var engine = new MediaEngine(IPAddress.Loopback, 0, 0, TimeProvider.System, log);
        var conference = engine.CreateConference();

        await Parallel.ForAsync(0, 60, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (number, cancel) =>
        {
            using var participant = conference.Join($"{number}");
            foreach (var (kind, format) in new[] { (MediaKind.Audio, Formats.Pcmu), (MediaKind.Text, Formats.T140) })
            {
                var stream = participant.Open(kind)!;
                stream.Configure(new StreamSettings(new IPEndPoint(IPAddress.Loopback, stream.Port), [format]));
            }

            var played = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            participant.Held = number % 3 == 0;
            participant.SendText("hello");
            participant.Play(Sound.Tone(400, MediaClock.Period * (number % 4)), finished: played.SetResult);
            await played.Task.WaitAsync(Eventually.Limit, cancel);
        });

        Assert.Equal(0, engine.PortsInUse);
        Assert.Empty(log.Errors);
    }
}
