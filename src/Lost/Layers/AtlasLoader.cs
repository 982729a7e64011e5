using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Lost.Layers;

/// <summary>Loads the atlas at start-up, with or without the database, and then polls the store for changes.</summary>
/// <param name="fallback">Null unless the store is on another machine.</param>
internal sealed partial class AtlasLoader(
    LayerLibrary library, FallbackCopy? fallback, TimeProvider time, ILogger<AtlasLoader> logger)
    : BackgroundService
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(5);

    private bool _hasImported;
    private bool _isUnavailable;

    /// <summary>Raised from the polling task, after a new atlas has gone into use.</summary>
    public event Action<Atlas>? Changed;

    public Atlas Atlas { get; private set; } = new([]);

    /// <summary>Set for a server that shows what the files would do, and must change nothing.</summary>
    public bool IsDryRun { get; init; }

    /// <exception cref="InputException">A listed file cannot be used.</exception>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            if (IsDryRun)
            {
                Atlas = new Atlas(await library.PreviewAsync(_ => true, time.GetUtcNow(), cancellationToken));
                return;
            }

            await RefreshAsync(cancellationToken);
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            NoteUnavailable(error);
            Atlas = new Atlas(fallback?.Read() ?? library.ReadListed());
        }

        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!IsDryRun)
        {
            await Task.Delay(PollInterval, time, stoppingToken);
            try
            {
                await RefreshAsync(stoppingToken);
            }
            catch (InputException fault)
            {
                // The database has come back, and a listed file has become invalid since the start.
                _hasImported = true;
                LogNotImported(logger, fault.Message);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                NoteUnavailable(error);
            }
        }
    }

    private async Task RefreshAsync(CancellationToken cancellation)
    {
        var catalogue = await library.Store.ReadCatalogueAsync(cancellation).WaitAsync(DatabaseTimeout, cancellation);
        if (!_hasImported && !library.IsUpToDate(catalogue))
        {
            await using var change = await library.Store.BeginAsync(time.GetUtcNow(), cancellation);
            await library.ImportListedAsync(change);
            catalogue = await change.ReadCatalogueAsync();
            await change.CommitAsync(cancellation);
        }

        (_hasImported, _isUnavailable) = (true, false);

        // A store that has been emptied, or restored from before the first import, is no reason to stop routing.
        var wanted = catalogue.InUse.ToList();
        if (wanted.Count == 0 || wanted.Select(version => version.Id).Order().SequenceEqual(Atlas.Versions.Order()))
        {
            return;
        }

        List<Layer> layers = [];
        foreach (var version in wanted)
        {
            var known = Atlas.Layers.FirstOrDefault(layer => layer.Version.Id == version.Id);
            layers.Add(known ?? await library.Store.LoadAsync(version, cancellation));
        }

        Atlas = new Atlas(layers);
        foreach (var layer in layers)
        {
            LogInUse(logger, layer.Version.Name, layer.Version.Records, layer.Version.Import);
        }

        fallback?.Write(Atlas);
        Changed?.Invoke(Atlas);
    }

    private void NoteUnavailable(Exception error)
    {
        if (!_isUnavailable)
        {
            _isUnavailable = true;
            LogUnavailable(logger, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Information, "Layer {Layer} is in use, with {Records} records from import {Import}")]
    private static partial void LogInUse(ILogger logger, string layer, long records, long import);

    [LoggerMessage(LogLevel.Warning, "The stored layers cannot be read or written; queries are answered meanwhile: {Cause}")]
    private static partial void LogUnavailable(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "The stored layers stay in use. {Fault}")]
    private static partial void LogNotImported(ILogger logger, string fault);
}
