using System.Globalization;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Ng911.Platform.Hosting;

/// <summary>One line for each event: time, level, service, message.</summary>
internal sealed class LogLineFormatter(ServiceContext context, TimeProvider time) : ConsoleFormatter(FormatterName)
{
    public const string FormatterName = "ng911";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var level = logEntry.LogLevel switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info ",
            LogLevel.Warning => "warn ",
            _ => "error",
        };
        var message = Printable.Of(logEntry.Formatter(logEntry.State, logEntry.Exception));
        textWriter.WriteLine(string.Create(
            CultureInfo.InvariantCulture, $"{time.GetUtcNow():yyyy-MM-dd'T'HH:mm:ss.fff'Z'} {level} {context.Name}: {message}"));
        if (logEntry.Exception is { } error)
        {
            textWriter.WriteLine("    " + error.ToString().ReplaceLineEndings("\n    "));
        }
    }
}
