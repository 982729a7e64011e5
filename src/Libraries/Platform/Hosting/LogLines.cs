using System.Globalization;
using System.Text;
using Microsoft.Extensions.Logging;

namespace Ng911.Platform.Hosting;

/// <summary>
/// A service's text log, one line for each event: time, level, service, message. A dedicated thread writes the lines in batches.
/// If the output blocks (a full disk, a stalled pipe), lines are dropped rather than delay a call, and the next line that is
/// written says how many.
/// </summary>
internal sealed class LogLines : ILoggerProvider, ILogger
{
    private const int MaxPendingChars = 4_000_000;
    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(2);

    private readonly object _lock = new();
    private readonly StringBuilder _waiting = new();
    private readonly string _service;
    private readonly TimeProvider _time;
    private readonly Thread _writer;
    private bool _isClosed;
    private long _lost;

    public LogLines(string service, TimeProvider time, TextWriter output)
    {
        (_service, _time) = (service, time);
        _writer = new Thread(() => WriteAll(output)) { IsBackground = true, Name = "Log" };
        _writer.UnsafeStart();
    }

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel != LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var level = logLevel switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info ",
            LogLevel.Warning => "warn ",
            _ => "error",
        };
        var message = Printable.Of(formatter(state, exception));
        var trace = exception is null ? "" : $"    {exception.ToString().ReplaceLineEndings("\n    ")}\n";
        var now = _time.GetUtcNow().UtcDateTime;
        lock (_lock)
        {
            if (_waiting.Length < MaxPendingChars)
            {
                _waiting.Append(CultureInfo.InvariantCulture, $"{now:s}.{now.Millisecond:000}Z {level} {_service}: {message}\n");
                _waiting.Append(trace);
                Monitor.Pulse(_lock);
            }
            else
            {
                Interlocked.Increment(ref _lost);
            }
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _isClosed = true;
            Monitor.Pulse(_lock);
        }

        _writer.Join(StopTimeout);
    }

    private void WriteAll(TextWriter output)
    {
        while (TakeLines() is { Length: > 0 } lines)
        {
            var lost = Interlocked.Exchange(ref _lost, 0);
            try
            {
                output.Write(lost == 0 ? lines : LossOf(lost) + lines);
            }
            catch (Exception)
            {
                Interlocked.Add(ref _lost, lost + lines.AsSpan().Count('\n'));
            }

            Thread.Sleep(BatchInterval);
        }
    }

    // It begins a new line, since the output may have failed in the middle of one.
    private string LossOf(long lines) => string.Create(
        CultureInfo.InvariantCulture,
        $"\n{_time.GetUtcNow().UtcDateTime:yyyy-MM-ddTHH:mm:ss.fff}Z error {_service}: "
        + $"Up to {lines} lines of this log were lost\n");

    private string TakeLines()
    {
        lock (_lock)
        {
            while (_waiting.Length == 0 && !_isClosed)
            {
                Monitor.Wait(_lock);
            }

            var lines = _waiting.ToString();
            _waiting.Clear();
            return lines;
        }
    }
}
