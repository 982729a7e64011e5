using Ng911.Sip;

namespace Ng911.Emergency.Tests;

public sealed class SoftStateTests : IDisposable
{
    private readonly SimulatedNetwork _network = new();
    private readonly EventLoop _loop;
    private readonly SoftState<string> _state;

    public SoftStateTests()
    {
        _loop = _network.Stack("127.0.0.1:5060").Loop;
        _state = new(_loop, TimeSpan.FromSeconds(10), capacity: 2);
    }

    public void Dispose() => _network.Dispose();

    [Fact]
    public void Find_SetAgainInTime_LastsUntilAWholeLifetimeOfSilence()
    {
        Set("a", "first");
        _network.Advance(9);
        Set("a", "second");

        _network.Advance(9.9);
        Assert.Equal("second", Find("a"));
        _network.Advance(0.1);
        Assert.Null(Find("a"));
    }

    [Fact]
    public void Set_WhenFull_DropsTheStalest()
    {
        foreach (var key in new[] { "a", "b", "a", "c" })
        {
            Set(key, key);
        }

        Assert.Equal(("a", null, "c"), (Find("a"), Find("b"), Find("c")));
    }

    private void Set(string key, string value) => _loop.Invoke(() => _state.Set(key, value));

    private string? Find(string key) => _loop.Invoke(() => _state.Find(key));
}
