using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Sip;

namespace Ng911.Emergency.Tests;

/// <summary>A router on a simulated network, with a plan that the test writes and a default route behind it.</summary>
internal sealed class SimulatedRouter : ITransactionUser, IRoutePolicy, IDisposable
{
    public static readonly IPEndPoint At = IPEndPoint.Parse("127.0.0.1:5060");

    private readonly ActivitySource _traces = new("test");
    private readonly Meter _metrics = new("test");
    private readonly Proxy _proxy;
    private readonly EmergencyRouter _router;

    public SimulatedRouter(SipStackOptions? options = null, Location.Place? defaultLocation = null, string? defaultRoute = null)
    {
        (Caller, Default) = (Network.Peer("caller"), Network.Peer("default"));
        Stack = Network.Stack($"{At}", options);
        _proxy = new Proxy(Stack, new byte[32]);
        var routing =
            new RoutingOptions("esrp.example", SipUri.Read(defaultRoute ?? Default.Uri)!) { DefaultLocation = defaultLocation };
        _router = new EmergencyRouter(Stack.Loop, _proxy, routing, _traces, _metrics, NullLogger.Instance) { Policy = this };
        Stack.Start(this);
    }

    public SimulatedNetwork Network { get; } = new();

    public SipStack Stack { get; }

    public Peer Caller { get; }

    public Peer Default { get; }

    public List<RouteStep> Plan { get; } = [];

    /// <summary>Stands in for the policy's work.</summary>
    public Func<Task> Planning { get; set; } = () => Task.CompletedTask;

    /// <summary>Stands in for what a gateway adds.</summary>
    public Func<EmergencyRequest, EmergencyRequest>? Complete { get; set; }

    /// <summary>A PSAP at the end of the plan.</summary>
    public Peer Planned(string name, double? ringing = null)
    {
        var psap = Network.Peer(name);
        Plan.Add(To(psap.Uri) with { Ringing = ringing is { } seconds ? TimeSpan.FromSeconds(seconds) : null });
        return psap;
    }

    public static ForwardStep To(string uri) => new(new(SipUri.Read(uri)!, RouteBasis.Mapped, ""));

    public Wire Dial(Peer? caller = null) => (caller ??= Caller).Send(caller.Build("INVITE", "urn:service:sos"), At);

    public async Task<IReadOnlyList<RouteStep>> PlanAsync(
        EmergencyRequest call, RoutingDecision normal, Func<string, Task<SipUri?>> map)
    {
        await Planning();
        return Plan;
    }

    public Task HandleAsync(ServerTransaction transaction)
    {
        if (transaction.Request.Method == "OPTIONS")
        {
            transaction.Respond(200);
        }

        return transaction.IsAnswered || _router.TryRelayInDialog(transaction)
            ? Task.CompletedTask
            : _router.TryRouteAsync(transaction, transaction.Request, Presumption.InDoubt, Complete);
    }

    public void HandleAck(SipRequest ack, SipEndPoint source) => _proxy.RelayAck(ack, source);

    public void Dispose()
    {
        Network.Settle();
        _router.Dispose();
        Stack.Dispose();
        _traces.Dispose();
        _metrics.Dispose();
    }
}
