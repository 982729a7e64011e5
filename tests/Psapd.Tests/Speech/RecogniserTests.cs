using System.Net;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Media;
using Ng911.Psapd.Ivr;

namespace Ng911.Psapd.Tests;

/// <summary>Runs the real pocketsphinx on espeak-ng's voices.</summary>
[SupportedOSPlatform("linux")]
public sealed class RecogniserTests : IDisposable
{
    private const int Rate = 16000;
    private const int Frame = 320;
    private const string Voice = "en-gb";

    private readonly Scratch _scratch = new();
    private readonly Recogniser _recogniser = new(NullLogger<Recogniser>.Instance);

    public RecogniserTests() => Assert.True(_recogniser.IsAvailable, "Install pocketsphinx and pocketsphinx-en-us.");

    [Theory]
    [InlineData(Codec.Pcmu, 0)]
    [InlineData(Codec.Pcma, 8)]
    [InlineData(Codec.G722, 9)]
    public async Task Hear_OverRtp_TellsAnswersFromOtherSpeech(Codec codec, int payloadType)
    {
        using var engine = new MediaEngine(IPAddress.Loopback, 0, 0, TimeProvider.System, NullLogger.Instance);
        var format = new PayloadFormat(payloadType, codec, 8000);
        string[] said = ["yes", "no", "help", "no no please help"];

        Assert.Equal([true, false, null, null], await Task.WhenAll(said.Select(CallAsync)));

        async Task<bool?> CallAsync(string text)
        {
            Assert.True(Sound.TryReadWav(await SynthesiseAsync(text, Voice), out var speech, out var fault), fault);
            var (phone, caller) = (engine.CreateConference().Join("phone"), engine.CreateConference().Join("caller"));
            var (near, far) = (caller.Open(MediaKind.Audio)!, phone.Open(MediaKind.Audio)!);
            near.Configure(new StreamSettings(new IPEndPoint(IPAddress.Loopback, far.Port), [format]));
            far.Configure(new StreamSettings(new IPEndPoint(IPAddress.Loopback, near.Port), [format]));
            var answer = _recogniser.HearAsync(caller, CancellationToken.None);
            phone.Play(Sound.Concat(Sound.Silence(TimeSpan.FromMilliseconds(300)), speech));
            return await answer.WaitAsync(Eventually.Limit);
        }
    }

    [Theory]
    [InlineData("yes", "en-us+f3", true)]
    [InlineData("no", "en-us+f3", false)]
    [InlineData("hello", "en-us+f3", null)]
    [InlineData("help", "en-us+f3", null)]
    [InlineData("I don't know", "en-gb", null)]
    [InlineData("oh no", "en-gb", null)]
    [InlineData("no no", "en-us", null)]
    [InlineData("yes help", "en-us", null)]
    public async Task Hear_Speech_IsAnAnswerOnlyIfALoneYesOrNo(string text, string voice, bool? expected) =>
        Assert.Equal(expected, await Hear(_recogniser, [.. Quiet(0.3), .. await SayAsync(text, voice)]));

    [Fact]
    public async Task Hear_MoreAfterABreath_IsNull() =>
        Assert.Null(await Hear(_recogniser, [.. Quiet(0.3), .. await SayAsync("no"), .. await SayAsync("please help")]));

    [Fact]
    public async Task Hear_SpeechAlreadyUnderWay_IsNull() =>
        Assert.Null(await Hear(_recogniser, [.. (await SayAsync("no")).SkipWhile(sample => sample < 500)]));

    [Fact]
    public async Task Hear_ToneOrNoise_IsNull()
    {
        var random = new Random(1);
        var half = Enumerable.Range(0, Rate / 2);
        Assert.Null(await Hear(_recogniser, [.. Quiet(0.3), .. half.Select(at => (short)(8000 * double.SinPi(at / 16.0)))]));
        Assert.Null(await Hear(_recogniser, [.. Quiet(0.3), .. half.Select(_ => (short)random.Next(-8000, 8000))]));
    }

    [Fact]
    public async Task Hear_Silence_WaitsUntilCancelled()
    {
        using var cancellation = new CancellationTokenSource();
        var answer = Hear(_recogniser, Quiet(5), cancellation.Token);
        Assert.False(answer.IsCompleted);
        await cancellation.CancelAsync();
        Assert.Null(await answer);
    }

    [Fact]
    public async Task Hear_DecoderMissingOrFailing_IsNull()
    {
        short[] yes = [.. Quiet(0.3), .. await SayAsync("yes")];
        using var missing = new Recogniser(NullLogger<Recogniser>.Instance) { Decoder = null };
        using var failing = WithDecoder("cat >/dev/null; echo 'yes (stdin 0)'; exit 1");

        Assert.False(missing.IsAvailable);
        Assert.Null(await Hear(missing, yes));
        Assert.Null(await Hear(failing, yes));
    }

    [Fact]
    public async Task Hear_SurgeThenCancelled_RunsFewDecodersAtLowPriorityAndKillsThem()
    {
        var started = _scratch.Write("started", "");
        using var hanging = WithDecoder($"cat >/dev/null; echo $$ $(nice) >>{started}; exec sleep 60");
        using var cancellation = new CancellationTokenSource();
        short[] yes = [.. Quiet(0.3), .. await SayAsync("yes")];
        Task<bool?>[] answers = [.. Enumerable.Range(0, 12).Select(_ => Hear(hanging, yes, cancellation.Token))];
        await Eventually.True(() => File.ReadAllLines(started).Length > 0);

        // Time for any decoders beyond the bound to show themselves.
        await Task.Delay(500);
        await cancellation.CancelAsync();

        Assert.All(await Task.WhenAll(answers), Assert.Null);
        string[][] decoders = [.. File.ReadAllLines(started).Select(line => line.Split(' '))];
        Assert.InRange(decoders.Length, 1, 4);
        Assert.All(decoders, decoder => Assert.Equal("10", decoder[1]));
        await Eventually.True(() => !decoders.Any(decoder => Directory.Exists($"/proc/{decoder[0]}")));
    }

    public void Dispose()
    {
        _recogniser.Dispose();
        _scratch.Dispose();
    }

    private static short[] Quiet(double seconds) => new short[(int)(seconds * Rate)];

    /// <summary>Feeds the audio and a closing pause at once, without waiting for a media clock.</summary>
    private static Task<bool?> Hear(Recogniser recogniser, short[] audio, CancellationToken cancellation = default)
    {
        return recogniser.HearAsync(Listen, cancellation).WaitAsync(Eventually.Limit, CancellationToken.None);

        IDisposable Listen(Action<ReadOnlySpan<short>> tap)
        {
            foreach (var frame in audio.Concat(Quiet(1)).Chunk(Frame))
            {
                tap(frame);
            }

            return Stream.Null;
        }
    }

    private Recogniser WithDecoder(string script)
    {
        var path = _scratch.Write("decoder", $"#!/bin/sh\n{script}\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return new Recogniser(NullLogger<Recogniser>.Instance) { Decoder = path };
    }

    /// <summary>espeak-ng writes 22,050 samples a second behind a 44-byte header.</summary>
    private async Task<short[]> SayAsync(string text, string voice = Voice)
    {
        const double Step = 22050.0 / Rate;
        var samples = MemoryMarshal.Cast<byte, short>((await SynthesiseAsync(text, voice)).AsSpan(44)).ToArray();
        var places = Enumerable.Range(0, (int)((samples.Length - 1) / Step)).Select(index => index * Step);
        return [.. places.Select(at => (short)double.Lerp(samples[(int)at], samples[(int)at + 1], at % 1))];
    }

    private async Task<byte[]> SynthesiseAsync(string text, string voice)
    {
        var path = _scratch.PathOf($"{voice} {text}.wav");
        await ChildProcess.OutputOfAsync("espeak-ng", "-v", voice, "-w", path, text);
        return await File.ReadAllBytesAsync(path);
    }
}
