using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.BorderGateway.Held;
using Ng911.Emergency;
using Ng911.Platform.Accounts;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.Subscribers;

namespace Ng911.BorderGateway;

/// <summary>Handles each SIP request that reaches the gateway.</summary>
internal sealed partial class Gateway(
    SipStack stack,
    Proxy proxy,
    EmergencyRouter router,
    Neighbours neighbours,
    SubscriberDatabase subscribers,
    HeldOptions held,
    LocationUris locationUris,
    Phones phones,
    AccountStore accounts,
    AccountWatch accountWatch,
    Callbacks callbacks,
    ILogger<Gateway> logger) : IHostedService, ITransactionUser
{
    // Calls wait for the warm-up, which has a time limit, but not for the database, which may be unavailable.
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        accountWatch.Refreshed += () => stack.Loop.Run(phones.DropOutdated);
        var restoring = phones.RestoreAsync();
        await router.WarmUpAsync(cancellationToken);
        stack.Start(this);
        await restoring;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task HandleAsync(ServerTransaction transaction)
    {
        var (request, source) = (transaction.Request, transaction.Source);
        if (request.IsInDialog && neighbours.TrunkOf(transaction) is null && !neighbours.MayCallBack(transaction))
        {
            CallerIdentity.RemoveAssertions(request);
        }

        if (router.TryRelayInDialog(transaction))
        {
            return;
        }

        if (request.Method == "REGISTER")
        {
            await phones.Registrar.HandleAsync(transaction);
        }
        else if (Callback.IsMarked(request) && !router.IsEmergency(request) && neighbours.MayCallBack(transaction))
        {
            await callbacks.CarryAsync(transaction);
        }
        else if (neighbours.TrunkOf(transaction) is { } trunk)
        {
            await FromTrunkAsync(transaction, trunk);
        }
        else if (await PhoneUserAsync(transaction) is { } user)
        {
            await FromPhoneAsync(transaction, user);
        }
        else if (!transaction.IsAnswered && accounts.IsAway)
        {
            // It may be one of our phones. A 503 makes it try another gateway, and a 403 would not.
            transaction.Respond(503, "The accounts cannot be read");
        }
        else if (!transaction.IsAnswered)
        {
            if (stack.MayLogAbout(source))
            {
                LogStranger(logger, request.Method, source);
            }

            transaction.Respond(403);
        }
    }

    public void HandleAck(SipRequest ack, SipEndPoint source) => proxy.RelayAck(ack, source);

    private async Task FromTrunkAsync(ServerTransaction transaction, CarrierTrunk trunk)
    {
        var isPhone = RegisteredSender(transaction) is not null;
        var presumption = isPhone ? Presumption.OnASign : trunk.IsDedicated ? Presumption.Always : Presumption.InDoubt;
        if (!await router.TryRouteAsync(transaction, transaction.Request, presumption, Complete))
        {
            Decline(transaction);
        }

        EmergencyRequest Complete(EmergencyRequest emergency)
        {
            if (!isPhone)
            {
                callbacks.Remember(emergency.Caller, trunk, transaction);
            }

            return Locate(transaction, emergency);
        }
    }

    // RFC 3325 §5: a phone's own claim of identity is not trusted, so we assert the one that it authenticated as.
    private async Task FromPhoneAsync(ServerTransaction transaction, string user)
    {
        var request = transaction.Request.Clone();
        var identity = request.From.Uri is SipUri from && from.User == user && from.Host != "anonymous.invalid"
            ? from
            : transaction.Local.ToUri(user);
        CallerIdentity.RemoveAssertions(request);
        request.Headers.Set("P-Asserted-Identity", new NameAddress(identity, request.From.DisplayName).ToString());
        request.Headers.Remove("Proxy-Authorization");
        if (!await router.TryRouteAsync(transaction, request, Presumption.OnASign, Complete, transaction.Source))
        {
            Decline(transaction);
        }

        EmergencyRequest Complete(EmergencyRequest emergency)
        {
            var proved = emergency.Caller with { Addresses = [.. emergency.Caller.Addresses.Take(1)] };
            return Locate(transaction, emergency with { Caller = proved });
        }
    }

    private EmergencyRequest Locate(ServerTransaction transaction, EmergencyRequest emergency)
    {
        if (emergency.Location.Best is null && subscribers.Find(emergency.Caller) is var (key, place))
        {
            // Adds our location URI, so that a rebid sees any correction to the subscriber file. A call's own references are
            // better, so it is added only if there are none.
            if (held.PublicUrl is { } self && emergency.Location.References.Count == 0)
            {
                emergency.Request.Headers.Add("Geolocation", $"<{locationUris.For(key, self).Uri}>");
            }

            emergency = emergency with { Listed = place };
        }

        Callback.NameGateway(emergency.Request, transaction.Local.ToUri());
        return emergency;
    }

    private void Decline(ServerTransaction transaction)
    {
        if (Callback.IsMarked(transaction.Request))
        {
            LogNoPsap(logger, transaction.Source);
        }
        else if (transaction.Request is { Method: "INVITE" or "MESSAGE", IsInDialog: false })
        {
            LogNoEmergency(logger, transaction.Request.Method, transaction.Source);
        }

        Proxy.Decline(transaction, "Only emergency calls and PSAP callbacks are carried");
    }

    // A phone that calls from where it registered is not challenged: a second round trip could only delay or fail the call.
    private async Task<string?> PhoneUserAsync(ServerTransaction transaction)
    {
        var registered = RegisteredSender(transaction)
            ?? phones.Registrar.Bindings.FirstOrDefault(binding => binding.Source == transaction.Source);
        if (registered is not null)
        {
            return registered.User;
        }

        var hasAccount = await accounts.FindAsync(ClaimedUser(transaction)) is not null;
        return hasAccount ? await phones.Authenticator.AuthenticateAsync(transaction, asProxy: true) : null;
    }

    private Binding? RegisteredSender(ServerTransaction transaction) =>
        phones.Registrar.BindingsOf(ClaimedUser(transaction)).FirstOrDefault(binding => binding.Source == transaction.Source);

    private static string ClaimedUser(ServerTransaction transaction) => (transaction.Request.From.Uri as SipUri)?.User ?? "";

    [LoggerMessage(LogLevel.Warning, "Refused a callback from {Source}, which is not in the Psaps networks")]
    private static partial void LogNoPsap(ILogger logger, SipEndPoint source);

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Source}, which is to none of the EmergencyNumbers or TestNumbers")]
    private static partial void LogNoEmergency(ILogger logger, string method, SipEndPoint source);

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Source}, which is neither in the Trunks nor one of our phones")]
    private static partial void LogStranger(ILogger logger, string method, SipEndPoint source);
}
