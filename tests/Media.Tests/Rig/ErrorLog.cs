using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Ng911.Media.Tests;

/// <summary>Keeps the errors that the engine logs. The engine catches exceptions, so a test sees them only here.</summary>
internal sealed class ErrorLog : ILogger
{
    public ConcurrentQueue<string> Errors { get; } = [];

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Errors.Enqueue($"{exception}{formatter(state, exception)}");
}
