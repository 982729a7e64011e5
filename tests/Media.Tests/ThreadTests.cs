using System.Net;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Ng911.Sockets;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Ng911.Media.Tests;

/// <summary>Conferences of one engine, ticked by two media loops on two threads.</summary>
public sealed class ThreadTests : IDisposable
{
    private const int Frames = 150;

    private readonly Scratch _scratch = new();
    private readonly Bench _bench = new();

    public void Dispose()
    {
        _bench.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task Calls_OnTwoThreadsAtOnce_GiveTheSameAudioAndRecordingsAsOnOne()
    {
        using var first = new Call(_bench, 400, _scratch.PathOf("first"));
        using var second = new Call(_bench, 900, _scratch.PathOf("second"));
        using var firstAlone = new Call(_bench, 400, _scratch.PathOf("first-alone"));
        using var secondAlone = new Call(_bench, 900, _scratch.PathOf("second-alone"));
        for (var frame = 0; frame < Frames; frame++)
        {
            firstAlone.Loop.Tick();
            secondAlone.Loop.Tick();
        }

        await TickTogetherAsync(first.Loop, second.Loop);

        var results = await Task.WhenAll(new[] { first, second, firstAlone, secondAlone }.Select(call => call.FinishAsync()));
        Assert.Equal(results[2], results[0]);
        Assert.Equal(results[3], results[1]);
        Assert.Empty(results[0].Intersect(results[1]));
    }

    [Fact]
    public async Task Errors_OnTwoThreadsInEveryFrame_AreLoggedOnceASecondInAll()
    {
        MediaLoop[] loops = [new(_bench.Log), new(_bench.Log)];
        foreach (var loop in loops)
        {
            _bench.Engine.CreateConference(loop).Join("caller").Listen(_ => throw new InvalidOperationException("Oops"));
        }

        await TickTogetherAsync(loops);

        Assert.Equal(Frames / MediaClock.FramesPerSecond, _bench.Log.Errors.Count);
        _bench.Log.Errors.Clear();
    }

    [Fact]
    public void Conference_WhileAnotherLoopRuns_KeepsItsOwnTime()
    {
        using var conference = _bench.Engine.CreateConference(new MediaLoop(_bench.Log));

        _bench.Run(7);

        Assert.Equal((0, 7), (conference.Clock.Frame, _bench.Conference.Clock.Frame));
        Assert.Equal(7, _bench.Engine.CreateConference().Clock.Frame);
    }

    /// <summary>
    /// Two threads rarely collide in a short-lived scratch buffer, so comparing their audio would not find one.
    /// </summary>
    [Fact]
    public void StaticFields_OfMediaAndSockets_AreImmutableOrPerThread()
    {
        // Add a field here only if nothing changes the object that it holds.
        string[] immutable =
        [
            "CodecTable.<Default>k__BackingField", "G711Codec.ALaw", "G711Codec.MuLaw", "HalfBandFilter.Taps",
            "OpusCodec.WarmedUp", "TextSource.Mixer",
        ];

        var shared = new[] { typeof(MediaEngine), typeof(Inbox) }
            .SelectMany(type => type.Assembly.GetTypes())
            .Where(type => type.Namespace is "Ng911.Media" or "Ng911.Sockets")
            .Where(type => !type.IsDefined(typeof(CompilerGeneratedAttribute)))
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(field => !field.IsLiteral && !field.IsDefined(typeof(ThreadStaticAttribute)))
            .Where(field => !IsReadOnlyValue(field))
            .Select(field => $"{field.DeclaringType!.Name}.{field.Name}");

        Assert.Equal(immutable.Order(), shared.Order());

        static bool IsReadOnlyValue(FieldInfo field) =>
            field.IsInitOnly && (field.FieldType.IsValueType || field.FieldType.IsSubclassOf(typeof(Delegate)));
    }

    /// <summary>Gives each loop a thread, and starts each frame on all threads at the same moment.</summary>
    private static async Task TickTogetherAsync(params MediaLoop[] loops)
    {
        using var barrier = new Barrier(loops.Length);
        await Task.WhenAll(loops.Select(loop => Task.Factory.StartNew(
            () =>
            {
                for (var frame = 0; frame < Frames; frame++)
                {
                    Assert.True(barrier.SignalAndWait(Eventually.Limit));
                    loop.Tick();
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));
    }

    /// <summary>
    /// A recorded conference with an SRTP leg for each codec. The far end of each leg is a conference on the same loop, which
    /// plays a tone and keeps what it hears.
    /// </summary>
    private sealed class Call : IDisposable
    {
        private readonly Recording _recording;
        private readonly List<(int Hertz, List<short> Heard)> _farEnds = [];

        public Call(Bench bench, int firstHertz, string path)
        {
            Loop = new MediaLoop(bench.Log);
            var conference = bench.Engine.CreateConference(Loop);
            _recording = conference.Record(path);
            foreach (var format in new[] { Formats.Pcmu, Formats.Pcma, Formats.G722, Formats.Opus })
            {
                var hertz = firstHertz + (100 * _farEnds.Count);
                var (near, far) = (conference.Join("near"), bench.Engine.CreateConference(Loop).Join("far"));
                Connect(near, far, format, new SrtpKeys(SrtpBytes.Key(1), SrtpBytes.Key(2)));
                Connect(far, near, format, new SrtpKeys(SrtpBytes.Key(2), SrtpBytes.Key(1)));
                far.Play(Sound.Tone(hertz, TimeSpan.FromSeconds(1), level: 0.2), loop: true);
                List<short> heard = [];
                far.Listen(frame => heard.AddRange(frame));
                _farEnds.Add((hertz, heard));
            }
        }

        public MediaLoop Loop { get; }

        /// <summary>
        /// Checks that each far end heard the others, and returns hashes of the recording and of what each heard.
        /// </summary>
        public async Task<string[]> FinishAsync()
        {
            Dispose();
            foreach (var (own, heard) in _farEnds)
            {
                var others = _farEnds.Select(far => far.Hertz).Except([own]);
                Assert.All(others, hertz => Assert.InRange(Sound.LevelOf([.. heard.TakeLast(3200)], hertz), 0.1, 0.3));
            }

            var file = Assert.Single(await _recording.Finished.WaitAsync(Eventually.Limit));
            var hashes = _farEnds.Select(far => Convert.ToHexString(SHA256.HashData(AsBytes(far.Heard.ToArray().AsSpan()))));
            return [file.Sha256, .. hashes];
        }

        public void Dispose()
        {
            foreach (var conference in Loop.Stop())
            {
                conference.Dispose();
            }
        }

        private static void Connect(Participant from, Participant to, PayloadFormat format, SrtpKeys keys)
        {
            var remote = new IPEndPoint(IPAddress.Loopback, to.Open(MediaKind.Audio)!.Port);
            from.Open(MediaKind.Audio)!.Configure(new StreamSettings(remote, [format]) { Srtp = keys });
        }
    }
}
