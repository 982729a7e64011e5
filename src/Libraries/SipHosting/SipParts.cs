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

/// <summary>Registers the SIP libraries' services in a service's container.</summary>
internal static class SipParts
{
    /// <param name="isBusy">Whether calls are in progress, which a stop waits for.</param>
    public static IServiceCollection AddSipElement(
        this IServiceCollection parts, SipElement element, Func<IServiceProvider, bool> isBusy) => parts
        .AddSingleton(provider => new SipStack(
            element.Listeners,
            element.Stack,
            provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<ILogger<SipStack>>()))
        .AddSingleton(provider => provider.GetRequiredService<SipStack>().Loop)
        .AddSingleton(element.Events)
        .AddSingleton<EventLog>()
        .AddSingleton(provider => SinkOf(provider.GetRequiredService<EventLog>()))
        .AddSingleton<IEntrance>(provider => ActivatorUtilities.CreateInstance<SipEntrance>(provider, () => isBusy(provider)));

    public static IServiceCollection AddEmergencyRouter(this IServiceCollection parts, RoutingOptions routing) => parts
        .AddSingleton(routing)
        .AddSingleton<ISharedState, SharedState>()
        .AddSingleton(provider => new SigningKey(ServiceSecret.Load(
            provider.GetRequiredService<ServiceContext>(),
            provider.GetRequiredService<SharedValues>(),
            provider.GetRequiredService<ILogger<Proxy>>())))
        .AddSingleton(provider =>
            new Proxy(provider.GetRequiredService<SipStack>(), provider.GetRequiredService<SigningKey>().Bytes))
        .AddSingleton(provider => new EmergencyRouter(
            provider.GetRequiredService<EventLoop>(),
            provider.GetRequiredService<Proxy>(),
            routing,
            provider.GetRequiredService<Telemetry>().Traces,
            provider.GetRequiredService<Telemetry>().Metrics,
            provider.GetRequiredService<ILogger<EmergencyRouter>>())
        {
            Policy = provider.GetService<IRoutePolicy>(),
            Shared = provider.GetRequiredService<ISharedState>(),
            SharesCalls = provider.GetRequiredService<Store>().IsShared,
            Events = provider.GetRequiredService<EventLog>().IsEnabled ? provider.GetRequiredService<LogEventSink>() : null,
        });

    public static bool Sent(this Trunk trunk, ServerTransaction transaction) =>
        trunk.Admits(transaction.Source.Address, transaction.CertifiedNames);

    private static LogEventSink SinkOf(EventLog log) => (type, call, sipCallId, at, fields) =>
        log.Add(
            new LogEvent(type, fields) { CallId = call.CallId, IncidentId = call.IncidentId, SipCallId = sipCallId, At = at });

    private sealed class SharedState(SharedValues values) : ISharedState
    {
        // The longest that a slow database may delay a text.
        private static readonly TimeSpan QueryTimeout = TimeSpan.FromMilliseconds(500);

        public Task<string?> FindAsync(string name) => values.FindAsync(name, QueryTimeout);

        public Task<string?> ClaimAsync(string name, string value, TimeSpan lifetime) =>
            values.ClaimAsync(name, value, lifetime, QueryTimeout);

        public void Set(string name, string value, TimeSpan lifetime) => values.Set(name, value, lifetime);
    }
}
