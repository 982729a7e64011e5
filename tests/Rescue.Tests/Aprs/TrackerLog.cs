using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Ng911.Rescue.Tests;

/// <summary>What a feed or a listener logged. They carry on after a fault, so a test can see it only in the log.</summary>
internal sealed class TrackerLog : ILogger
{
    private readonly ConcurrentQueue<string> _lines = [];

    public int Count(string words) => _lines.Count(line => line.Contains(words, StringComparison.Ordinal));

    public Task SaysAsync(string words, int times = 1) => Eventually.True(() => Count(words) >= times, words);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        _lines.Enqueue(formatter(state, exception));
}
