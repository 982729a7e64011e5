// Keeps this file's calls of AssertOnLoop in a Release build too.
#define DEBUG

using Microsoft.Extensions.Logging.Abstractions;

namespace Ng911.Sip.Tests;

public sealed class EventLoopTests : IDisposable
{
    private readonly EventLoop _loop = new(TimeProvider.System, NullLogger.Instance);

    public void Dispose() => _loop.Dispose();

    [Fact]
    public async Task AssertOnLoop_BeforeDuringAndAfterAnEvent_ThrowsOnlyOutsideIt()
    {
        Assert.Throws<InvalidOperationException>(() => _loop.AssertOnLoop());
        await _loop.InvokeAsync(() => _loop.AssertOnLoop());
        Assert.Throws<InvalidOperationException>(() => _loop.AssertOnLoop());
    }

    [Fact]
    public async Task IsCurrent_AsWorkLeavesAndReturns_IsTrueOnlyOnThisLoop()
    {
        using var other = new EventLoop(TimeProvider.System, NullLogger.Instance);
        async Task<bool[]> LeaveAndReturnAsync()
        {
            var onThePool = await Task.Run(() => _loop.IsCurrent);
            var afterAwait = _loop.IsCurrent;
            var onAnotherLoop = await other.InvokeAsync(() => _loop.IsCurrent);
            return [onThePool, afterAwait, onAnotherLoop, _loop.IsCurrent];
        }

        var seen = await _loop.InvokeAsync(LeaveAndReturnAsync).Unwrap();

        Assert.Equal([false, true, false, true], seen);
    }

    // Release wakes its waiter before it stores the new count. A waiter that ran at once, and released, would be overwritten.
    [Fact]
    public async Task Await_OfALockThatAnotherThreadReleases_LeavesTheLockFree()
    {
        using var gate = new SemaphoreSlim(0);
        async Task UseAsync()
        {
            await gate.WaitAsync();
            gate.Release();
        }

        var used = await _loop.InvokeAsync(UseAsync);
        gate.Release();
        await used;

        Assert.Equal(1, gate.CurrentCount);
    }

    [Fact]
    public async Task Progress_WhileAnEventIsStuck_StandsStillAndIsNullWhenIdle()
    {
        using var stuck = new ManualResetEventSlim();
        Assert.Null(_loop.Progress);

        _loop.Queue(stuck.Wait);
        var progress = _loop.Progress;
        var behind = _loop.InvokeAsync(() => _loop.Progress);
        Assert.Equal((0, 0), (progress, _loop.Progress));

        stuck.Set();
        Assert.Equal(1, await behind);
        await Eventually.True(() => _loop.Progress is null);
    }
}
