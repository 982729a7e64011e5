using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;

namespace Ng911.Platform.Tests;

public sealed class WatchdogTests : IDisposable
{
    private readonly Watchdog _watchdog = new(NullLogger.Instance);

    public void Dispose() => _watchdog.Dispose();

    [Fact]
    public void Part_IdleOrBusy_IsNeverStuck()
    {
        long done = 0;
        _watchdog.Watch("idle", TimeSpan.FromSeconds(2), () => null);
        _watchdog.Watch("busy", TimeSpan.FromSeconds(2), () => done++);

        Tick(100);

        Assert.Empty(_watchdog.Stuck);
    }

    [Fact]
    public async Task WriterLock_HeldPastTheLimit_IsStuckUntilItChangesHands()
    {
        using var writing = new WriterLock("the writer", _watchdog);
        var finish = new TaskCompletionSource<int>();
        var held = writing.RunAsync(() => finish.Task);

        Tick(60);
        Assert.Empty(_watchdog.Stuck);
        Tick(1);
        Assert.Equal(["the writer"], _watchdog.Stuck);

        finish.SetResult(1);
        await held;
        Tick(1);
        Assert.Empty(_watchdog.Stuck);
    }

    [Fact]
    public async Task Service_WithAStuckPart_FailsBothHealthChecksWithTheCause()
    {
        using var scratch = new Scratch();
        var url = new Uri($"http://127.0.0.1:{Ports.Free()}");
        var service = new StickingService(new ServiceContext("sticking", url, new SharedSettings(scratch.Folder)));
        await using var running = await RunningService.StartAsync(service, TimeProvider.System);
        Assert.Equal("ok\n", await Site.Client.GetStringAsync(new Uri(url, "/healthz")));

        service.Progress = 1;
        await Eventually.True(async () => !(await Site.Client.GetAsync(new Uri(url, "/healthz"))).IsSuccessStatusCode);

        var ready = await Site.Client.GetAsync(new Uri(url, "/readyz"));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, ready.StatusCode);
        Assert.Equal("stuck: the loop\n", await ready.Content.ReadAsStringAsync());
        Assert.Matches(@"ng911_stuck\S* 1\b", await Site.Client.GetStringAsync(new Uri(url, "/metrics")));
    }

    [Fact]
    public async Task Log_AfterItsOutputFailed_SaysThatLinesWereLost()
    {
        using var output = new FullOnce();
        using (var log = new LogLines("psap", TimeProvider.System, output))
        {
            log.Log(Microsoft.Extensions.Logging.LogLevel.Warning, default, "first", null, (text, _) => text);
            await output.Failed.Task;
            log.Log(Microsoft.Extensions.Logging.LogLevel.Warning, default, "second", null, (text, _) => text);
        }

        Assert.Matches("error psap: Up to 1 lines of this log were lost\n.* psap: second\n$", output.ToString());
    }

    private void Tick(int seconds)
    {
        for (var second = 0; second < seconds; second++)
        {
            _watchdog.Tick();
        }
    }

    private sealed class FullOnce : StringWriter
    {
        public TaskCompletionSource Failed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void Write(string? value) => base.Write(Failed.TrySetResult() ? throw new IOException("Full") : value);
    }

    private sealed class StickingService(ServiceContext context) : Service(context)
    {
        public long? Progress { get; set; }

        protected internal override void AddParts(IServiceCollection parts)
        {
        }

        protected internal override Task WarmUpAsync(IServiceProvider parts, CancellationToken cancellation)
        {
            parts.GetRequiredService<Watchdog>().Watch("the loop", TimeSpan.FromSeconds(1), () => Progress);
            return Task.CompletedTask;
        }
    }
}
