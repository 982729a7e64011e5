using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Esrp.Policies;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Esrp;

/// <summary>Handles each SIP request that reaches the ESRP.</summary>
internal sealed partial class RoutingProxy(
    SipStack stack,
    Proxy proxy,
    EmergencyRouter router,
    UserAgent agent,
    RuleNotices notices,
    IReadOnlyList<Trunk> trunks,
    ILogger<RoutingProxy> logger) : IHostedService, ITransactionUser
{
    // Without the warm-up, JIT compilation could make the first call exceed LostTimeout and take the default route.
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await router.WarmUpAsync(cancellationToken);
        stack.Start(this);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task HandleAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        if (router.TryRelayInDialog(transaction))
        {
            return;
        }

        if (request is { IsInDialog: true, Method: "NOTIFY" or "SUBSCRIBE" })
        {
            agent.HandleInDialog(transaction);
        }
        else if (!trunks.Any(trunk => trunk.Sent(transaction)))
        {
            if (stack.MayLogAbout(transaction.Source))
            {
                LogStranger(logger, request.Method, transaction.Source);
            }

            transaction.Respond(403);
        }
        else if (RuleNotices.IsSubscription(request))
        {
            notices.Subscribe(transaction);
        }
        else if (!await router.TryRouteAsync(transaction, request, Presumption.InDoubt))
        {
            Proxy.Decline(transaction, "Not an emergency call");
        }
    }

    public void HandleAck(SipRequest ack, SipEndPoint source) => proxy.RelayAck(ack, source);

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Source}, which is in none of the Trunks")]
    private static partial void LogStranger(ILogger logger, string method, SipEndPoint source);
}
