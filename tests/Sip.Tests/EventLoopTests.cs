using Microsoft.Extensions.Logging.Abstractions;

namespace Ng911.Sip.Tests;

public sealed class EventLoopTests : IDisposable
{
    private readonly EventLoop _loop = new(TimeProvider.System, NullLogger.Instance);

    public void Dispose() => _loop.Dispose();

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
