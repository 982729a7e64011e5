using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Location;
using Ng911.Lost.Buildings;
using Ng911.Lost.Intake;
using Ng911.Lost.Layers;
using Ng911.Lost.Protocol;
using Ng911.Lost.Resolving;
using Ng911.Platform;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Lost;

/// <summary>A LoST server (RFC 5222): says which PSAP or responder serves a location.</summary>
public sealed partial class LostService(ServiceContext context, Settings settings) : Service(context)
{
    private const string Route = "/lost";

    private readonly LostOptions _options = LostOptions.Read(settings, hasDatabase: context.Shared.Database is not null);

    /// <summary>Answers as the server would after a start, but writes nothing to the store or the disk.</summary>
    internal bool IsDryRun { get; set; }

    public override ServiceStage Stage => ServiceStage.Mapping;

    public override IEnumerable<Finding> Check()
    {
        List<Finding> findings = [];
        using var store = new Store(this);
        var layers = LibraryOn(store, remark => findings.Add(new(remark.Text, IsWarning: remark.Flaw != Flaw.None))).ReadListed();
        RequireBoundaries(new Atlas(layers));
        return _options.Boundaries.Count > 0
            ? findings
            : [new Finding("Boundaries lists no file, so only what `ng911 boundaries import` has stored is served.")];
    }

    internal LayerLibrary LibraryOn(Store store, Action<Remark> report) =>
        new(new LayerStore(store), ListedFile.Of(_options.Boundaries), report);

    protected override void AddParts(IServiceCollection parts) => parts
        .AddSingleton(_options)
        .AddSingleton(CreateLoader)
        .AddHostedService(provider => provider.GetRequiredService<AtlasLoader>())
        .AddSingleton<IResolver>(provider => _options.Resolver == ResolverKind.Postgis && !IsDryRun
            ? ActivatorUtilities.CreateInstance<FailoverResolver>(provider)
            : new MemoryResolver())
        .AddSingleton<Mapper>()
        .AddSingleton<Referrals>()
        .AddSingleton<ServedRegions>()
        .AddSingleton<Responder>()
        .AddSingleton<LostEndpoint>();

    protected override void MapRoutes(WebApplication routes)
    {
        var buildings = new BuildingStore(routes.Services.GetRequiredService<Store>());
        routes.MapPost(Route, routes.Services.GetRequiredService<LostEndpoint>().HandleAsync);
        routes.MapGet(
            "/buildings",
            (HttpContext http, double latitude, double longitude) => buildings.ServeAsync(http, _options, latitude, longitude));
    }

    protected override async Task WarmUpAsync(IServiceProvider parts, CancellationToken cancellation)
    {
        var (loader, regions) = (parts.GetRequiredService<AtlasLoader>(), parts.GetRequiredService<ServedRegions>());
        RequireBoundaries(loader.Atlas);
        loader.Changed += atlas => Task.Run(() => regions.CutAhead(atlas), CancellationToken.None);
        using var client = new LostClient([new Uri(Context.LocalHttp, Route)], TimeProvider.System);
        await Task.WhenAll(
            Task.Run(() => regions.CutAhead(loader.Atlas), cancellation),
            parts.GetRequiredService<Responder>().WarmUpAsync(loader.Atlas),
            client.WarmUpAsync(cancellation));
    }

    private AtlasLoader CreateLoader(IServiceProvider provider)
    {
        var (store, logger) = (provider.GetRequiredService<Store>(), provider.GetRequiredService<ILogger<AtlasLoader>>());
        var library = LibraryOn(store, remark =>
            LogRemark(logger, remark.Flaw == Flaw.None ? LogLevel.Information : LogLevel.Warning, remark.Text));
        var fallback = new FallbackCopy(Path.Combine(Context.Shared.DataDirectory, $"{Context.Name}-boundaries.geojson"), logger);
        return new AtlasLoader(library, store.IsShared ? fallback : null, provider.GetRequiredService<TimeProvider>(), logger)
        {
            IsDryRun = IsDryRun,
        };
    }

    // Files that give nothing but civic layers may be meant for boundaries that are imported by hand.
    private void RequireBoundaries(Atlas atlas)
    {
        if (atlas.Boundaries.All.Count == 0 && atlas.Layers.Any(layer => layer.Version.Kind == LayerKind.Boundaries))
        {
            throw new InputException(
                $"{string.Join(", ", _options.Boundaries)}: no feature has a polygon; give a boundary layer.");
        }
    }

    [LoggerMessage("{Remark}")]
    private static partial void LogRemark(ILogger logger, LogLevel level, string remark);
}
