using System.Net;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Ng911.Sip.Tests;

/// <summary>The queue of calls and its admission together, in a server that can serve 4,000 calls a second.</summary>
public sealed class BacklogTests : IDisposable
{
    private static readonly TimeSpan Serving = TimeSpan.FromMicroseconds(250);
    private static readonly TimeSpan Refusing = TimeSpan.FromMicroseconds(25);

    private readonly FakeTimeProvider _time = new();
    private readonly EventLoop _loop;
    private readonly WaitingCalls _waiting;
    private readonly AdmissionControl _admission;
    private readonly PriorityQueue<(int Call, int Copies), TimeSpan> _onTheWay = new();
    private readonly List<TimeSpan> _dialled = [];
    private readonly HashSet<int> _answered = [];
    private readonly List<TimeSpan> _waits = [];
    private int _refused;

    public BacklogTests()
    {
        _loop = new EventLoop(_time, NullLogger.Instance);
        (_waiting, _admission) = (new WaitingCalls(_time), new AdmissionControl(_loop, int.MaxValue));
    }

    [Fact]
    public void Flood_IsShedBeforeCallersWaitLong_AndTheServerStaysBusyWithCalls()
    {
        WarmUp();

        Dial(perSecond: 8000, seconds: 10);
        Run();

        Assert.InRange(_waits.Max().TotalSeconds, 0.4, 0.6);
        Assert.InRange(_waits.Count, 35_000, 40_000);
    }

    [Theory]
    [InlineData(700_000, 0.01)]
    [InlineData(6000, 1)]
    public void Burst_ThatIsWorkedOffInTwoSeconds_CostsNoCall(int perSecond, double seconds)
    {
        WarmUp();

        Dial(perSecond, seconds);
        Dial(perSecond: 200, seconds: 5);
        Run();

        Assert.Equal(0, _refused);
        Assert.True(_waits.Max() >= Timers.T1);
    }

    [Theory]
    [InlineData(500, 10)]
    [InlineData(2500, 1.2)]
    public void Pause_WhoseCallersAllRepeatThemselves_CostsNoCall(int perSecond, double pause)
    {
        WarmUp();

        Dial(perSecond, seconds: pause + 5);
        _time.Advance(TimeSpan.FromSeconds(pause));
        Run();

        Assert.Equal(0, _refused);
    }

    [Fact]
    public void ColdStart_IsToleratedThoughTheServerWarmsUpBeforeItHasCaughtUp()
    {
        Dial(perSecond: 1000, seconds: 10);

        Run(serving: () => _waits.Count < 2000 ? 8 * Serving : 2 * Serving);

        Assert.Equal(0, _refused);
        Assert.InRange(_waits.Max().TotalSeconds, 1.5, 2.5);
    }

    [Fact]
    public void FullQueue_IsShedEvenWhenCold()
    {
        Dial(perSecond: 1_200_000, seconds: 0.01);

        Run();

        Assert.NotEqual(0, _refused);
    }

    [Fact]
    public void Copy_OfAWaitingCall_IsDroppedButOneThatComesLaterIsNot()
    {
        _waiting.TryAdd(Invite(1), null!);
        _waiting.TryAdd(Invite(2), null!);
        _waiting.TryAdd(Invite(1), null!);
        var first = _waiting.Take().Bytes;
        _waiting.TryAdd(Invite(1), null!);

        Assert.Equal([Invite(1), Invite(2), Invite(1)], [first, _waiting.Take().Bytes, _waiting.Take().Bytes]);
        Assert.True(_waiting.IsEmpty);
    }

    [Fact]
    public void RejectedRequests_OnceNoRetransmissionCanCome_AreForgotten()
    {
        var refusals = new RejectedRequests(_loop);
        var tags = _loop.Invoke(() => (refusals.Add("one"), refusals.Add("other")));
        _time.Advance(Timers.Timeout);
        Assert.True(refusals.Has("one") && !refusals.Has("third"));

        _time.Advance(Timers.Timeout);

        Assert.Equal(0, refusals.Count);
        Assert.Equal(tags.Item1, _loop.Invoke(() => refusals.Add("one")));
        Assert.NotEqual(tags.Item1, tags.Item2);
    }

    public void Dispose() => _loop.Dispose();

    private static byte[] Invite(int call) => Encoding.ASCII.GetBytes($"INVITE {call}");

    private void WarmUp()
    {
        Dial(perSecond: 2000, seconds: 3);
        Run();
        _waits.Clear();
    }

    private void Dial(int perSecond, double seconds)
    {
        var start = _dialled.Append(_loop.Elapsed).Max();
        for (var index = 0; index < perSecond * seconds; index++)
        {
            _dialled.Add(start + TimeSpan.FromSeconds((double)index / perSecond));
            _onTheWay.Enqueue((_dialled.Count - 1, 0), _dialled[^1]);
        }
    }

    private void Run(Func<TimeSpan>? serving = null)
    {
        while (_onTheWay.TryPeek(out _, out var next) || !_waiting.IsEmpty)
        {
            if (_waiting.IsEmpty && next > _loop.Elapsed)
            {
                _time.Advance(next - _loop.Elapsed);
            }

            Read();
            if (!_waiting.IsEmpty)
            {
                Handle(int.Parse(_waiting.Take().Bytes.AsSpan("INVITE ".Length)), serving?.Invoke() ?? Serving);
            }
        }
    }

    // A caller repeats its INVITE until it is answered, on timer A.
    private void Read()
    {
        while (!_waiting.IsOverdue && _onTheWay.TryPeek(out var sent, out var at) && at <= _loop.Elapsed)
        {
            _onTheWay.Dequeue();
            if (!_answered.Contains(sent.Call))
            {
                _waiting.TryAdd(Invite(sent.Call), null!);
                _onTheWay.Enqueue((sent.Call, sent.Copies + 1), at + (Timers.T1 * (1 << sent.Copies)));
            }
        }
    }

    private void Handle(int call, TimeSpan serving)
    {
        _answered.Add(call);
        if (_admission.Admits(IPAddress.Loopback, _waiting.Backlog))
        {
            _waits.Add(_loop.Elapsed - _dialled[call]);
            _time.Advance(serving);
        }
        else
        {
            _refused++;
            _time.Advance(Refusing);
        }
    }
}
