using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace Ng911.Rescue.Sarontar;

/// <summary>Reads one connection to its end, and hands over each whole message before it looks at the next.</summary>
internal sealed partial class TerminalSession(
    SarontarConnection connection,
    Func<SarontarConnection, TeamMessage, Task> handle,
    SarontarLimits limits,
    TimeProvider time,
    ILogger logger)
{
    // A peer that sends nothing but junk must not fill the log.
    private const int MaxFaultsLogged = 20;

    private int _faults;

    public async Task RunAsync(CancellationToken stopping)
    {
        // §5.3.2: a terminal sends one photo at a time.
        var reassembly = new Reassembly(capacity: 1, time, what => Skip($"Parts are missing from {what}"));
        var cause = "the terminal hung up";
        try
        {
            await ReadAsync(reassembly, stopping);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or OperationCanceledException)
        {
            cause = error is OperationCanceledException ? "no valid sentence came in time" : error.Message;
        }

        cause = stopping.IsCancellationRequested || connection.Closed.IsCompleted ? "it was closed here" : cause;
        reassembly.AbandonAll();
        LogEnded(connection.Peer, connection.Team, cause, _faults);
    }

    private async Task ReadAsync(Reassembly reassembly, CancellationToken stopping)
    {
        using var silence = new CancellationTokenSource(limits.Login, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(silence.Token, stopping);
        var splitter = new SentenceSplitter();
        var buffer = new byte[4096];
        while (await connection.ReceiveAsync(buffer, either.Token) is > 0 and var count)
        {
            foreach (var sentence in splitter.Add(buffer.AsSpan(0, count)))
            {
                if (Admit(SentenceReader.Read(sentence)) is not { } message)
                {
                    continue;
                }

                // Time spent in the handler does not count towards the idle timeout.
                silence.CancelAfter(Timeout.InfiniteTimeSpan);
                if (reassembly.Add(message).Message is TeamMessage whole)
                {
                    await HandleAsync(whole);
                }

                silence.CancelAfter(limits.Idle);
            }
        }
    }

    /// <summary>No login is required: every sentence names its team, and a call for help must always get through.</summary>
    private TeamMessage? Admit(MessageResult read)
    {
        if (read.Message is TeamMessage message && connection.SpeaksFor(message.Team))
        {
            return message;
        }

        Skip(read.Message switch
        {
            null => read.Fault!,
            TeamMessage other => $"The connection is team {connection.Team}'s and the sentence is team {other.Team}'s",
            _ => "Only the command post sends $EZ sentences",
        });
        return null;
    }

    /// <summary>Hanging up would not make the terminal send the message again, and would lose those behind it.</summary>
    private async Task HandleAsync(TeamMessage message)
    {
        try
        {
            await handle(connection, message);
        }
        catch (Exception error)
        {
            LogLost(error, message.GetType().Name, message.Team);
        }
    }

    private void Skip(string fault)
    {
        if (++_faults <= MaxFaultsLogged)
        {
            LogSkipped(connection.Peer, fault);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A SARONTAR message from {Peer} was skipped: {Fault}")]
    private partial void LogSkipped(IPEndPoint peer, string fault);

    [LoggerMessage(LogLevel.Error, "A {Kind} from SARONTAR team {Team} could not be handled, and is lost")]
    private partial void LogLost(Exception error, string kind, int team);

    [LoggerMessage(LogLevel.Information, "The SARONTAR connection of {Peer} (team {Team}) ended: {Cause}; {Faults} skipped")]
    private partial void LogEnded(IPEndPoint peer, int team, string cause, int faults);
}
