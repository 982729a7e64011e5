using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using Ng911.Location;
using Ng911.Rescue.Sarontar;

namespace Ng911.Rescue.Tests;

public sealed class SarontarListenerTests : IAsyncLifetime, IDisposable
{
    private static readonly DateTime Morning = new(2011, 2, 7, 10, 31, 20);
    private static readonly TeamLogin Login = new(16, "127.0.0.1", "Bergrettung");
    private static readonly TeamStatus Help = new(16, Morning, new Position(47, 15), StatusCode.CallForHelp);
    private static readonly SarontarLimits Limits = new() { Connections = 2 };

    private readonly CancellationTokenSource _stop = new();
    private readonly FakeTimeProvider _time = new();
    private readonly TrackerLog _log = new();
    private readonly ConcurrentQueue<TeamMessage> _handled = [];
    private readonly SarontarListener _listener;
    private readonly Task _run;
    private Func<TeamMessage, Task> _store = _ => Task.CompletedTask;
    private bool _admit = true;

    public SarontarListenerTests()
    {
        _listener = new SarontarListener(
            new IPEndPoint(IPAddress.Loopback, 0), peer => _admit && IPAddress.IsLoopback(peer), Handle, Limits, _time, _log);
        _run = _listener.RunAsync(_stop.Token);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await _stop.CancelAsync();
        await _run.WaitAsync(Eventually.Limit);
    }

    public void Dispose()
    {
        _listener.Dispose();
        _stop.Dispose();
    }

    [Fact]
    public async Task Run_ATerminal_SendsAPhotoAndGetsASector()
    {
        var content = Enumerable.Range(0, 50_000).Select(at => (byte)at).ToArray();
        using var terminal = Connect(Login, new Photo(16, "a.jpg", content), Help);
        await Eventually.True(() => _handled.Count == 3);
        Assert.Equal(content, Assert.IsType<Photo>(_handled.ElementAt(1)).Content.ToArray());

        var connection = Assert.Single(_listener.Connections);
        var sector = new Sector(connection.Team, 1, Morning, [.. Enumerable.Range(1, 8).Select(at => new Position(at, at))]);
        Assert.True(await connection.SendAsync(sector));
        connection.Close();
        Assert.Equal(Bytes(sector), await ReadToEndAsync(terminal));
        Assert.False(await connection.SendAsync(sector));
    }

    [Fact]
    public async Task Run_BadSentences_AreLoggedAndSkipped()
    {
        using var terminal = Connect(Login, Help with { Team = 17 }, new CentreText(0, Morning, "Go home"));
        terminal.Send([.. "$MTPOS,16*00\r\n$"u8, .. new byte[100_000], .. "\r\n"u8, .. Bytes(Help)]);
        await Eventually.True(() => _handled.Count == 2);
        Assert.Equal([Login, Help], _handled);
        Assert.Equal(4, _log.Count("was skipped"));
    }

    [Fact]
    public async Task Run_ASlowHandler_HoldsBackItsOwnConnectionOnlyAndIsAwaitedAtTheEnd()
    {
        var stored = new TaskCompletionSource();
        _store = message => message == Login ? stored.Task : Task.CompletedTask;
        using var slow = Connect(Login, Help);
        await Eventually.True(() => _handled.Count == 1);
        using var other = Connect(Help with { Team = 17 });
        await Eventually.True(() => _handled.Count == 2);
        Assert.DoesNotContain(Help, _handled);

        await _stop.CancelAsync();
        Assert.Empty(await ReadToEndAsync(other));
        Assert.False(_run.IsCompleted);
        stored.SetResult();
        await _run.WaitAsync(Eventually.Limit);
        Assert.Contains(Help, _handled);
    }

    [Fact]
    public async Task Run_AHandlerThatThrows_StillGetsTheNextMessage()
    {
        _store = _ => throw new IOException("The disk is full.");
        using var terminal = Connect(Login, Help);
        await _log.SaysAsync("is lost", 2);
        Assert.Equal([Login, Help], _handled);
    }

    [Fact]
    public async Task Run_APeerThatIsNotAdmitted_IsHungUpOn()
    {
        _admit = false;
        using var terminal = Connect();
        Assert.Empty(await ReadToEndAsync(terminal));
        Assert.Equal(1, _log.Count("not admitted"));
    }

    [Fact]
    public async Task Run_ATeamConnectsAgainAndAgain_TheNewestCountsUntilTheLimit()
    {
        using var first = Connect(Login);
        using var second = Connect(Login);
        await Eventually.True(() => _handled.Count == 2);
        Assert.Equal(second.LocalEndPoint, Assert.Single(_listener.Connections).Peer);

        using var third = Connect();
        Assert.Empty(await ReadToEndAsync(third));
        Assert.Equal(1, _log.Count("too many"));
    }

    [Fact]
    public async Task Run_SilentConnections_EndSoonerIfTheyNeverNamedATeam()
    {
        using var team = Connect(Login);
        using var stranger = Connect();
        stranger.Send("hello\r\n"u8);
        await _log.SaysAsync("was skipped");
        await Eventually.True(() => _handled.Count == 1);
        _time.Advance(Limits.Login);
        Assert.Empty(await ReadToEndAsync(stranger));

        var closed = Assert.Single(_listener.Connections).Closed;
        await Eventually.True(() =>
        {
            _time.Advance(Limits.Idle);
            return closed.IsCompleted;
        });
        Assert.Equal(2, _log.Count("no valid sentence came in time"));
    }

    [Fact]
    public async Task Send_ATerminalThatTakesNothing_IsGivenUp()
    {
        using var terminal = Connect(Login);
        await Eventually.True(() => _handled.Count == 1);
        var connection = Assert.Single(_listener.Connections);
        var text = new CentreText(16, Morning, new string('x', 2000));
        await Eventually.True(async () =>
        {
            // Sends finish at once until TCP's buffers are full.
            var sending = Task.FromResult(true);
            while (sending.IsCompleted && await sending)
            {
                sending = connection.SendAsync(text);
            }

            _time.Advance(Limits.Send);
            return !await sending;
        });
        Assert.Empty(_listener.Connections);
    }

    [Fact]
    public async Task Run_AConnectionEndsInTheMiddleOfAPhoto_LogsWhatWasLost()
    {
        Connect(new PhotoPart(16, "a.jpg", 3, 0, new byte[9])).Dispose();
        await _log.SaysAsync("photo a.jpg of team 16, with 1 of 3 parts");
        Assert.Empty(_handled);
    }

    private static byte[] Bytes(params SarontarMessage[] messages) =>
        [.. messages.SelectMany(SentenceWriter.Write).SelectMany(sentence => sentence)];

    private static async Task<byte[]> ReadToEndAsync(Socket terminal)
    {
        using var received = new MemoryStream();
        using var stream = new NetworkStream(terminal);
        await stream.CopyToAsync(received).WaitAsync(Eventually.Limit);
        return received.ToArray();
    }

    private Task Handle(SarontarConnection connection, TeamMessage message)
    {
        _handled.Enqueue(message);
        return _store(message);
    }

    private Socket Connect(params SarontarMessage[] messages)
    {
        var terminal = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        terminal.Connect(_listener.EndPoint);
        terminal.Send(Bytes(messages));
        return terminal;
    }
}
