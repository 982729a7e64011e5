using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Ng911.Platform.Hosting;

/// <summary>One service's traces and metrics. Callers' numbers and locations belong in neither.</summary>
public sealed class Telemetry(ServiceContext context) : IDisposable
{
    /// <summary>Every service's activity source is named this, followed by the service's name.</summary>
    public const string SourcePrefix = "Ng911.";

    public ActivitySource Traces { get; } = new(SourcePrefix + context.Name);

    public Meter Metrics { get; } = new(SourcePrefix + context.Name);

    public void Dispose()
    {
        Traces.Dispose();
        Metrics.Dispose();
    }

    // Each service subscribes to its own name alone, so that services sharing a process keep their figures apart.
    internal static void AddTo(IServiceCollection parts, ServiceContext context)
    {
        var name = SourcePrefix + context.Name;
        var telemetry = parts.AddSingleton<Telemetry>().AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(context.Name, serviceNamespace: "ng911"))
            .WithMetrics(metrics => metrics
                .AddMeter(name)
                .AddPrometheusExporter(export => export.ScrapeResponseCacheDurationMilliseconds = 0));
        if (context.Shared.Otlp is { } collector)
        {
            telemetry.WithTracing(traces => traces.AddSource(name).SetSampler(new AlwaysOnSampler()).AddOtlpExporter(export =>
            {
                export.Protocol = OtlpExportProtocol.HttpProtobuf;
                export.Endpoint = new Uri(collector.AbsoluteUri.TrimEnd('/') + "/v1/traces");
            }));
        }
    }
}
