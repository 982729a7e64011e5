using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.SipClients;

namespace Ng911.SmsGateway;

/// <summary>Handles each SIP request: it is a client's emergency text, a PSAP's reply, or neither.</summary>
internal sealed partial class SipRequestHandler(
    SipStack stack,
    IReadOnlyList<Trunk> trunks,
    RoutingOptions routing,
    RouteChooser chooser,
    ClientTextHandler clients,
    ReplyHandler replies,
    Readiness readiness,
    ILogger<SipRequestHandler> logger) : IHostedService, ITransactionUser
{
    private readonly DialPlan _dialPlan = new(routing.EmergencyNumbers, routing.Numbering);

    // This starts before the dispatcher, so that texts queued before a restart are routed only after the warm-up.
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await chooser.WarmUpAsync(cancellationToken);
        stack.Start(this);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task HandleAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        if (!trunks.Any(trunk => trunk.Sent(transaction)))
        {
            LogStranger(logger, request.Method, transaction.Source);
            transaction.Respond(403);
        }
        else if (request.Method == "MESSAGE")
        {
            await HandleMessageAsync(transaction);
        }
        else if (request.Method == "OPTIONS" && readiness.Fault is { } fault)
        {
            transaction.Respond(503, $"Out of service: {fault}");
        }
        else
        {
            transaction.Respond(transaction.CreateResponse(request.Method == "OPTIONS" ? 200 : 405)
                .With("Allow", "MESSAGE, OPTIONS")
                .With("Accept", "text/plain, message/cpim, multipart/mixed, application/pidf+xml"));
        }
    }

    public void HandleAck(SipRequest ack, SipEndPoint source)
    {
    }

    private async Task HandleMessageAsync(ServerTransaction transaction)
    {
        try
        {
            await (_dialPlan.ServiceOf(transaction.Request) is { } service
                ? clients.TakeAsync(transaction, service)
                : replies.CarryAsync(transaction));
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            LogOutage(logger, error.Message);
            transaction.Respond(503, "The text gateway cannot use its database");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Source}, which is in none of the Trunks")]
    private static partial void LogStranger(ILogger logger, string method, SipEndPoint source);

    [LoggerMessage(LogLevel.Error, "Refused a MESSAGE, because the database cannot be used: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);
}
