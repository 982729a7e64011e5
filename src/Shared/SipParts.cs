using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Shared;

/// <summary>The service's <see cref="ServiceSecret"/>, loaded once.</summary>
internal sealed record SigningKey(byte[] Bytes);

/// <summary>Puts the SIP libraries' parts into a service's container.</summary>
internal static class SipParts
{
    public static IServiceCollection AddSipStack(this IServiceCollection parts, IReadOnlyList<SipEndPoint> listeners) => parts
        .AddSingleton(made => new SipStack(
            listeners, made.GetRequiredService<TimeProvider>(), made.GetRequiredService<ILogger<SipStack>>()))
        .AddSingleton(made => made.GetRequiredService<SipStack>().Loop);

    public static IServiceCollection AddEmergencyRouter(this IServiceCollection parts, RoutingOptions routing) => parts
        .AddSingleton(routing)
        .AddSingleton(made =>
            new SigningKey(
                ServiceSecret.Load(made.GetRequiredService<ServiceContext>(), made.GetRequiredService<ILogger<Proxy>>())))
        .AddSingleton(made => new Proxy(made.GetRequiredService<SipStack>(), made.GetRequiredService<SigningKey>().Bytes))
        .AddSingleton(made => new EmergencyRouter(
            made.GetRequiredService<EventLoop>(),
            made.GetRequiredService<Proxy>(),
            routing,
            made.GetRequiredService<Telemetry>().Traces,
            made.GetRequiredService<Telemetry>().Metrics,
            made.GetRequiredService<ILogger<EmergencyRouter>>()));
}
