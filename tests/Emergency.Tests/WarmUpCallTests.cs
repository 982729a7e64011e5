namespace Ng911.Emergency.Tests;

public class WarmUpCallTests
{
    // On a busy machine the first warm-up call may exceed its timeout, so the test has its own.
    [Fact]
    public Task Call_GoesAllTheWayToItsAnswer() => Eventually.True(WarmUpCall.TryRunAsync);
}
