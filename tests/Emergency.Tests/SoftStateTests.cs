namespace Ng911.Emergency.Tests;

public sealed class SoftStateTests : IDisposable
{
    private readonly SimulatedNetwork _network = new();
    private readonly SoftState<string> _state;

    public SoftStateTests() => _state = new(_network.Stack("127.0.0.1:5060").Loop, TimeSpan.FromSeconds(10), capacity: 2);

    public void Dispose() => _network.Dispose();

    [Fact]
    public void Find_SetAgainInTime_LastsUntilAWholeLifetimeOfSilence()
    {
        _state.Set("a", "first");
        _network.Advance(9);
        _state.Set("a", "second");

        _network.Advance(9.9);
        Assert.Equal("second", _state.Find("a"));
        _network.Advance(0.1);
        Assert.Null(_state.Find("a"));
    }

    [Fact]
    public void Set_WhenFull_DropsTheStalest()
    {
        Array.ForEach(["a", "b", "a", "c"], key => _state.Set(key, key));

        Assert.Equal(("a", null, "c"), (_state.Find("a"), _state.Find("b"), _state.Find("c")));
    }
}
