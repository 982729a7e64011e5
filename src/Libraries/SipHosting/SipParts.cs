using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Events;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>The service's <see cref="ServiceSecret"/>, loaded once.</summary>
internal sealed record SigningKey(byte[] Bytes);

/// <summary>Puts the SIP libraries' parts into a service's container.</summary>
internal static class SipParts
{
    /// <param name="isBusy">Whether calls are in progress, which a stop waits for.</param>
    public static IServiceCollection AddSipElement(
        this IServiceCollection parts, SipElement element, Func<IServiceProvider, bool> isBusy) => parts
        .AddSingleton(made => new SipStack(
            element.Listeners,
            element.Stack,
            made.GetRequiredService<TimeProvider>(), made.GetRequiredService<ILogger<SipStack>>()))
        .AddSingleton(made => made.GetRequiredService<SipStack>().Loop)
        .AddSingleton(element.Events)
        .AddSingleton<EventLog>()
        .AddSingleton(made => SinkOf(made.GetRequiredService<EventLog>()))
        .AddSingleton<IEntrance>(made => ActivatorUtilities.CreateInstance<SipEntrance>(made, () => isBusy(made)));

    public static IServiceCollection AddEmergencyRouter(this IServiceCollection parts, RoutingOptions routing) => parts
        .AddSingleton(routing)
        .AddSingleton<ISharedState, SharedState>()
        .AddSingleton(made => new SigningKey(ServiceSecret.Load(
            made.GetRequiredService<ServiceContext>(),
            made.GetRequiredService<SharedValues>(),
            made.GetRequiredService<ILogger<Proxy>>())))
        .AddSingleton(made => new Proxy(made.GetRequiredService<SipStack>(), made.GetRequiredService<SigningKey>().Bytes))
        .AddSingleton(made => new EmergencyRouter(
            made.GetRequiredService<EventLoop>(),
            made.GetRequiredService<Proxy>(),
            routing,
            made.GetRequiredService<Telemetry>().Traces,
            made.GetRequiredService<Telemetry>().Metrics,
            made.GetRequiredService<ILogger<EmergencyRouter>>())
        {
            Policy = made.GetService<IRoutePolicy>(),
            Shared = made.GetRequiredService<ISharedState>(),
            SharesCalls = made.GetRequiredService<Store>().IsShared,
            Events = made.GetRequiredService<EventLog>().IsEnabled ? made.GetRequiredService<LogEventSink>() : null,
        });

    public static bool Sent(this Trunk trunk, ServerTransaction transaction) =>
        trunk.Admits(transaction.Source.Address, transaction.CertifiedNames);

    private static LogEventSink SinkOf(EventLog log) => (type, call, sipCallId, at, fields) =>
        log.Add(
            new LogEvent(type, fields) { CallId = call.CallId, IncidentId = call.IncidentId, SipCallId = sipCallId, At = at });

    private sealed class SharedState(SharedValues values) : ISharedState
    {
        // A text is not held up for longer than this by a database that is slow.
        private static readonly TimeSpan Limit = TimeSpan.FromMilliseconds(500);

        public Task<string?> FindAsync(string name) => values.FindAsync(name, Limit);

        public Task<string?> ClaimAsync(string name, string value, TimeSpan lifetime) =>
            values.ClaimAsync(name, value, lifetime, Limit);

        public void Set(string name, string value, TimeSpan lifetime) => values.Set(name, value, lifetime);
    }
}
