using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.GeoJson;
using Ng911.Lost.Protocol;
using Ng911.Platform;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;

namespace Ng911.Lost;

/// <summary>A LoST server (RFC 5222): says which PSAP or responder serves a location.</summary>
public sealed partial class LostService : Service
{
    private const string Route = "/lost";

    private readonly string _source;
    private readonly IReadOnlyList<string> _files;
    private readonly TimeSpan _cacheLifetime;

    public LostService(ServiceContext context, Settings settings)
        : base(context)
    {
        var name = ValueForms.Matching(LostRequest.SourceName(), "a domain name with a dot in it, such as \"lost.example.org\"");
        _source = settings.Optional("Source", name, "lost.invalid");
        _files = settings.RequiredList("Boundaries", settings.FilePath with { Description = "the path of a GeoJSON file" });
        _cacheLifetime = settings.Optional("CacheLifetime", ValueForms.Duration, TimeSpan.FromMinutes(10));
    }

    public override IEnumerable<Finding> Check()
    {
        List<Finding> findings = [];
        Load(findings.Add);
        return findings;
    }

    protected override void AddParts(IServiceCollection parts) => parts.AddSingleton<LostEndpoint>().AddSingleton(provider =>
    {
        var logger = provider.GetRequiredService<ILogger<LostService>>();
        var index = Load(finding =>
            LogFinding(logger, finding.IsWarning ? LogLevel.Warning : LogLevel.Information, finding.Text));
        return new Responder(index, _source, _cacheLifetime, provider.GetRequiredService<TimeProvider>());
    });

    protected override void MapRoutes(WebApplication routes) =>
        routes.MapPost(Route, routes.Services.GetRequiredService<LostEndpoint>().HandleAsync);

    protected override async Task WarmUpAsync(IServiceProvider parts, CancellationToken cancellation)
    {
        using var client = new LostClient([new Uri(Context.LocalHttp, Route)], TimeProvider.System);
        await Task.WhenAll(
            Task.Run(parts.GetRequiredService<Responder>().WarmUp, cancellation),
            client.WarmUpAsync(cancellation));
    }

    private BoundaryIndex Load(Action<Finding> report)
    {
        List<Boundary> boundaries = [.. _files.SelectMany(path => BoundaryFile.Read(path, report))];

        // An empty server would tell its clients, as a fact, that nobody serves them; they would not try the next one.
        return boundaries.Count > 0
            ? new BoundaryIndex(boundaries)
            : throw new InputException($"{string.Join(", ", _files)}: no feature has a polygon; give a boundary layer.");
    }

    [LoggerMessage("{Finding}")]
    private static partial void LogFinding(ILogger logger, LogLevel level, string finding);
}
