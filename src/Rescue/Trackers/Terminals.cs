using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Sarontar;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Trackers;

/// <summary>
/// Serves SARONTAR terminals: stores their messages, and sends each its team's sector, points and messages.
/// </summary>
internal sealed partial class Terminals(
    SarontarOptions options,
    ServiceContext context,
    OperationStore store,
    TrailStore trails,
    ChangeSignal changes,
    TimeProvider time,
    ILogger<Terminals> logger) : PollingWorker(changes, logger)
{
    private readonly TerminalReports _reports = new(store, trails, options.Zone, time);
    private readonly ConditionalWeakTable<SarontarConnection, Briefing> _briefings = [];
    private readonly CancellationTokenSource _stopped = new();
    private SarontarListener? _listener;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            _listener = new SarontarListener(options.Listen, IsAllowed, ReceiveAsync, new(), time, Logger);
        }
        catch (SocketException error)
        {
            throw new InputException($"{context.Name} cannot listen for SARONTAR on {options.Listen}: {error.Message}.", error);
        }

        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        _listener?.Dispose();
        _stopped.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await using var link = stoppingToken.Register(_stopped.Cancel);
        await Task.WhenAll(_listener!.RunAsync(stoppingToken), base.ExecuteAsync(stoppingToken));
    }

    // One terminal on a slow link must not hold up the others.
    protected override async Task PollAsync(CancellationToken stop)
    {
        var open = (await store.AllAsync()).Where(operation => operation.IsOpen).ToList();
        foreach (var connection in _listener!.Connections)
        {
            var briefing = _briefings.GetOrAdd(connection, _ => new Briefing());
            if (briefing.Sending.IsCompleted)
            {
                briefing.Sending = TryRunAsync(() => BriefAsync(connection, briefing.Sent, open), stop);
            }
        }
    }

    private bool IsAllowed(IPAddress peer) => options.Networks.Any(network => network.Contains(peer));

    private async Task BriefAsync(SarontarConnection connection, HashSet<string> sent, List<Operation> open)
    {
        var messages = open
            .SelectMany(operation => operation.Teams
                .Where(team => team.Terminal == connection.Team)
                .SelectMany(team => TerminalBriefing.For(operation, team, options.Zone)))
            .Prepend(("login", new CentreLogin($"{options.Listen.Address}")));
        foreach (var (_, message) in messages.Where(each => sent.Add(each.Item1)))
        {
            if (SentenceWriter.FaultOf(message) is { } fault)
            {
                LogUnsendable(Logger, connection.Team, fault);
            }
            else
            {
                await connection.SendAsync(message);
            }
        }
    }

    private Task ReceiveAsync(SarontarConnection connection, TeamMessage message) => OutageRetry.RunAsync(
        async () =>
        {
            // The terminal is told of a fault once, and again after each status message, which the team expects to be read.
            var briefing = _briefings.GetOrAdd(connection, _ => new Briefing());
            if (await _reports.SaveAsync(message) is { } fault && (fault != briefing.Fault || message is TeamStatus))
            {
                briefing.Fault = fault;
                LogNotKept(Logger, message, fault);
                await connection.SendAsync(new CentreText(message.Team, WallClock.Of(time.GetUtcNow(), options.Zone), fault));
            }
        },
        time,
        _stopped.Token);

    [LoggerMessage(LogLevel.Error, "A message cannot be sent to SARONTAR terminal {Team}: {Fault}")]
    private static partial void LogUnsendable(ILogger logger, int team, string fault);

    [LoggerMessage(LogLevel.Warning, "A SARONTAR terminal sent {Message}, and is told: {Fault}")]
    private static partial void LogNotKept(ILogger logger, TeamMessage message, string fault);

    private sealed class Briefing
    {
        public HashSet<string> Sent { get; } = [];

        public string? Fault { get; set; }

        public Task Sending { get; set; } = Task.CompletedTask;
    }
}
