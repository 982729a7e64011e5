using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using Ng911.Rescue.Aprs;

namespace Ng911.Rescue.Tests;

public sealed class AprsFeedTests : IDisposable
{
    private const string Line = "N0CALL-9>APRS,TCPIP*,qAC,T2TEST:!4903.50N/07201.75W>";

    // N0CALL-7>APRS,N0DIGI*,WIDE2-1
    private const string Addresses = "82A0A4A64040E0" + "9C6086829898EE" + "9C6088928E92E0" + "AE92888A644063";

    private readonly TcpListener _server = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly FakeTimeProvider _time = new();
    private readonly TrackerLog _log = new();
    private readonly ConcurrentQueue<string> _heard = [];

    public AprsFeedTests() => _server.Start();

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _server.Dispose();
    }

    [Fact]
    public async Task AprsIs_AServer_GetsAReceiveOnlyLoginAndOnlyItsPacketsAreHandedOver()
    {
        var feed = AprsIs();
        var run = Run(feed);
        using var peer = await AcceptAsync();
        using var reader = new StreamReader(new NetworkStream(peer));
        Assert.Matches(@"^user N0CALL pass -1 vers Ng911 [\d.]+ filter r/49/-72/50$", await reader.ReadLineAsync());

        peer.Send(Encoding.Latin1.GetBytes($"# logresp N0CALL\r\njunk\r\n{Line}{new string('x', 9000)}\r\n{Line}\r\n"));
        await Eventually.True(() => !_heard.IsEmpty);
        Assert.Equal([Line], _heard);
        Assert.Equal((2, true), (_log.Count("skipped"), feed.Connected));

        await _stop.CancelAsync();
        await run.WaitAsync(Eventually.Limit);
        Assert.False(feed.Connected);
    }

    [Fact]
    public async Task AprsIs_ASilentServer_IsCalledAgain()
    {
        var feed = AprsIs();
        _ = Run(feed);
        using var first = await AcceptAsync();
        await Eventually.True(() => feed.Connected);
        _time.Advance(AprsIsFeed.Idle);
        await _log.SaysAsync("(it is silent); trying again in 1 s");
        Assert.False(feed.Connected);

        _time.Advance(TimeSpan.FromSeconds(1));
        using var second = await AcceptAsync();
        await Eventually.True(() => feed.Connected);
    }

    [Fact]
    public async Task Run_AServerThatKeepsHangingUp_IsCalledLessAndLessOften()
    {
        _ = Run(new KissFeed(_server.LocalEndpoint, _time, _log));
        foreach (var (index, seconds) in new[] { 1, 2, 4, 8, 16, 32, 60, 60 }.Index())
        {
            (await AcceptAsync()).Dispose();
            await _log.SaysAsync("is down", index + 1);
            Assert.NotEqual(0, _log.Count($"again in {seconds} s"));
            _time.Advance(TimeSpan.FromSeconds(seconds));
        }
    }

    [Fact]
    public async Task Run_AHandlerThatThrows_GetsTheNextPacketToo()
    {
        _ = AprsIs().RunAsync(_ => throw new IOException("The disk is full."), _stop.Token);
        using var peer = await AcceptAsync();
        peer.Send(Encoding.Latin1.GetBytes($"{Line}\r\n{Line}\r\n"));
        await _log.SaysAsync("could not be handled", 2);
        Assert.Equal(0, _log.Count("is down"));
    }

    [Theory]
    [InlineData("N0CALL pass 1", "")]
    [InlineData("N0CALL\n", "")]
    [InlineData("", "")]
    [InlineData("N0CALL", "m/50\r\nN0CALL>APRS:>Hi")]
    public void AprsIs_SettingsThatWouldBreakTheLoginLine_AreRefused(string callsign, string filter) =>
        Assert.Throws<ArgumentException>(() => new AprsIsFeed(_server.LocalEndpoint, callsign, filter, _time, _log));

    [Fact]
    public async Task Kiss_MixedFrames_OnlyUiFramesAreHandedOver()
    {
        _ = Run(new KissFeed(_server.LocalEndpoint, _time, _log));
        using var peer = await AcceptAsync();
        string[] frames =
        [
            "0132", $"00{Addresses}3F", $"00{Addresses}03CC45", // A command, a connection request and IP pass quietly.
            "00", "0082A0", $"00{Addresses}03F0DB41", $"00{Addresses}03F0{new string('4', 4000)}",
            $"10{Addresses}03F03EDBDCDBDD",
        ];
        peer.Send(Convert.FromHexString($"C0{string.Join("C0C0", frames)}C0"));
        await Eventually.True(() => !_heard.IsEmpty);
        Assert.Equal(["N0CALL-7>APRS,N0DIGI*,WIDE2-1:>\u00c0\u00db"], _heard);
        Assert.Equal(4, _log.Count("skipped"));
    }

    [Fact]
    public async Task Kiss_WhatDireWolfMakesOfAudio_IsThePacketsThatWereModulated()
    {
        var bytes = await DemodulatedAsync(PacketSamples.Written);
        _ = Run(new KissFeed(_server.LocalEndpoint, _time, _log));
        using var peer = await AcceptAsync();
        peer.Send(bytes);
        await Eventually.True(() => _heard.Count == PacketSamples.Written.Length);
        Assert.Equal(PacketSamples.Written, _heard);
    }

    /// <summary>Dire Wolf listens on every address, so its KISS stream is recorded in a network of its own.</summary>
    private static async Task<byte[]> DemodulatedAsync(string[] lines)
    {
        const string Script = """
            ip link set lo up
            until cat </dev/tcp/127.0.0.1/8001 >>kiss; do sleep 0.05; done &
            stdbuf -oL direwolf -t 0 -c direwolf.conf -
            """;
        using var scratch = new Scratch();
        var (audio, kiss) = (scratch.PathOf("audio.wav"), scratch.Write("kiss", ""));
        scratch.Write("direwolf.conf", "ADEVICE stdin null\nMYCALL N0CALL\nAGWPORT 0\nKISSPORT 8001\n");
        await ChildProcess.OutputOfAsync("gen_packets", "-o", audio, scratch.Write("packets", string.Join('\n', lines)));

        using var tnc = new ChildProcess(
            "unshare", ["--map-root-user", "--net", "--pid", "--fork", "--kill-child", "bash", "-c", Script], scratch.Folder);
        await Eventually.True(() => tnc.Output.Contains("client application 1", StringComparison.Ordinal));
        byte[] sound = [.. await File.ReadAllBytesAsync(audio), .. new byte[44_100]];
        await tnc.Input.BaseStream.WriteAsync(sound);
        await tnc.Input.BaseStream.FlushAsync();
        await Eventually.True(() => File.ReadAllBytes(kiss).Count(value => value == 0xC0) == 2 * lines.Length);
        return await File.ReadAllBytesAsync(kiss);
    }

    private AprsIsFeed AprsIs() => new(_server.LocalEndpoint, "N0CALL", "r/49/-72/50", _time, _log);

    private Task<Socket> AcceptAsync() => _server.AcceptSocketAsync().WaitAsync(Eventually.Limit);

    private Task Run(AprsFeed feed) => feed.RunAsync(packet => Task.Run(() => _heard.Enqueue(packet.ToString())), _stop.Token);
}
