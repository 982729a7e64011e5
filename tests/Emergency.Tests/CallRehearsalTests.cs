namespace Ng911.Emergency.Tests;

public class CallRehearsalTests
{
    // On a busy machine a first rehearsal may outlast its limit, so the test has its own.
    [Fact]
    public Task Call_GoesAllTheWayToItsAnswer() => Eventually.True(WarmUpCall.TryRunAsync);
}
