using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Hosting;

/// <summary>What every service is told about itself.</summary>
public sealed record ServiceContext(string Name, Uri Http, SharedSettings Shared)
{
    /// <summary>Names the service's tables. Services with the same one are instances of each other.</summary>
    public string StoreName { get; init; } = Name;

    public Certificates Tls { get; init; } = Certificates.None;

    /// <summary>Whether HTTP clients must show a certificate.</summary>
    public bool MutualTls { get; init; }

    /// <summary>The HTTP address as this machine reaches it, which differs when the service listens on every interface.</summary>
    public Uri LocalHttp => Http.Host switch
    {
        "0.0.0.0" => new UriBuilder(Http) { Host = "127.0.0.1" }.Uri,
        "[::]" => new UriBuilder(Http) { Host = "[::1]" }.Uri,
        _ => Http,
    };
}

/// <summary>A configured service, not yet started: a <see cref="RunningService"/> runs it.</summary>
public abstract class Service(ServiceContext context)
{
    public ServiceContext Context { get; } = context;

    /// <summary>The roles that this service's accounts may have, the default first; none if it has no accounts.</summary>
    public virtual IReadOnlyList<string> Roles => [];

    public virtual ServiceStage Stage => ServiceStage.Edge;

    /// <summary>The names of the small files in the data directory that belong in a backup.</summary>
    protected internal virtual IEnumerable<string> KeptFiles => [];

    /// <summary>Reads every file that the settings name, as start-up would, and reports what it found.</summary>
    /// <exception cref="InputException">A file cannot be used.</exception>
    public virtual IEnumerable<Finding> Check() => [];

    /// <summary>
    /// Registers the service's parts. The container already holds its <see cref="ServiceContext"/>, <see cref="Telemetry"/>,
    /// <see cref="Storage.Store"/>, <see cref="Accounts.AccountStore"/> and a <see cref="TimeProvider"/>.
    /// </summary>
    protected internal abstract void AddParts(IServiceCollection parts);

    protected internal virtual void MapRoutes(WebApplication routes)
    {
    }

    /// <summary>
    /// Runs once HTTP listens and before <c>/healthz</c> says 200, so that the first real request finds compiled code.
    /// </summary>
    protected internal virtual Task WarmUpAsync(IServiceProvider parts, CancellationToken cancellation) => Task.CompletedTask;
}

/// <summary>The part of a service that accepts new work. A service that has one registers it in its container.</summary>
public interface IEntrance
{
    /// <summary>False on a standby, and once draining has begun.</summary>
    bool IsOpen { get; }

    /// <summary>Refuses new work, and completes when the work in progress has ended or the limit has passed.</summary>
    Task DrainAsync(TimeSpan limit);
}
