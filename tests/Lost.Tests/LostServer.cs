using System.Collections;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using Microsoft.Extensions.Time.Testing;
using Ng911.Location;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;

namespace Ng911.Lost.Tests;

/// <summary>A real <see cref="LostService"/> on loopback, with a client and a cache that share its clock.</summary>
internal sealed class LostServer : IAsyncDisposable
{
    public const string Sos = "urn:service:sos";

    public static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(1);

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, ActivityHeadersPropagator = null });
    private readonly int _port = Ports.Free();
    private readonly LostClient _client;
    private readonly MappingCache _cache;
    private RunningService? _running;

    private LostServer()
    {
        _client = new LostClient([Url], Time);
        _cache = new MappingCache(_client, Time);
    }

    public FakeTimeProvider Time { get; } = new(Start);

    public Scratch Files { get; } = new();

    public Service Service { get; private set; } = null!;

    public LayerAdmin LayerAdmin => field ??= new LayerAdmin((LostService)Service, Time);

    public Uri Url => new($"http://127.0.0.1:{_port}/lost");

    public static Service Configure(
        Scratch scratch, byte[] layer, string settings = "", Postgres? database = null, IEnumerable<string>? more =
            null, int? port = null)
    {
        scratch.Write("psaps.geojson", layer);
        port ??= Ports.Free();
        var boundaries = settings.Contains("Boundaries")
            ? ""
            : $"\"Boundaries\": {JsonSerializer.Serialize<string[]>(["psaps.geojson", .. more ?? []])},";
        var file = scratch.Write("ng911.json", $$"""
            { "LogLevel": "Error", "Database": {{JsonSerializer.Serialize(database?.ConnectionString)}}, "Services": {
              "lost{{port}}": { {{settings}} {{boundaries}} "Kind": "Lost", "Http": "http://127.0.0.1:{{port}}" } } }
            """);
        Dictionary<string, ServiceReader> kinds = new() { ["Lost"] = (context, keys) => new LostService(context, keys) };
        return Deployment.Load(file, kinds, new Hashtable()).Services[0];
    }

    public static async Task<LostServer> StartAsync(
        string layer, string settings = "", (string Name, string Content)[]? files = null, Postgres? database =
            null, bool listed = true)
    {
        var server = new LostServer();
        string[] paths = [.. (files ?? []).Select(file => server.Files.Write(file.Name, file.Content))];
        server.Service =
            Configure(server.Files, Encoding.UTF8.GetBytes(layer), settings, database, listed ? paths : [], server._port);
        await server.RestartAsync();
        return server;
    }

    /// <summary>The name that <see cref="Features.Feature"/> was given, or the fault.</summary>
    public static string NameIn(LostAnswer answer) => answer.Mapping?.Uris[0].Split(':', '@')[1] ?? answer.Fault!;

    public async Task RestartAsync()
    {
        await StopAsync();
        _running = await RunningService.StartAsync(Service, Time);
    }

    /// <summary>Restarts with one listed file, which has this content.</summary>
    public Task ReconfigureAsync(string layer)
    {
        Service = Configure(Files, Encoding.UTF8.GetBytes(layer), port: _port);
        return RestartAsync();
    }

    public Task<ImportOutcome> ImportAsync(string name, string layer, bool isDryRun = false, string? storeAs = null) =>
        LayerAdmin.ImportAsync([Files.Write($"imports/{name}", layer)], storeAs, new(), isDryRun, default);

    /// <summary>Lets time pass until the server gives this answer.</summary>
    public Task RoutesAsync(double latitude, double longitude, string name) => Eventually.True(async () =>
    {
        Time.Advance(TimeSpan.FromSeconds(1));
        return await RouteAsync(latitude, longitude) == name;
    });

    public Task<LostAnswer> MatchAsync(Place place) => _client.MatchAsync(place, Limit);

    public async Task AssertResolvedByAsync(bool postgis)
    {
        var metrics = await MetricsAsync();
        Assert.Equal((postgis, false), (metrics.Contains("resolver=\"postgis\""), metrics.Contains("resolver=\"memory\"")));
    }

    public async Task StopAsync() => await (Interlocked.Exchange(ref _running, null)?.DisposeAsync() ?? default);

    public Task<LostAnswer> AskAsync(Shape shape, string service = Sos) =>
        _client.FindServiceAsync(new Place { Shape = shape }, service, Limit);

    public async Task<LostAnswer> AskCacheAsync(Shape shape, string service = Sos) =>
        await _cache.FindServiceAsync(new Place { Shape = shape }, service, Limit);

    public async Task<string> RouteAsync(double latitude, double longitude, double radius = 0, string service = Sos) =>
        NameIn(await AskAsync(new CircleShape(new(latitude, longitude), radius), service));

    public async Task<XElement> PostAsync(string request, string? traceparent = null)
    {
        using var message = new HttpRequestMessage(HttpMethod.Post, Url) { Content = new StringContent(request) };
        message.Headers.TryAddWithoutValidation("traceparent", traceparent);
        using var response = await _http.SendAsync(message);
        Assert.Equal((200, "application/lost+xml"), ((int)response.StatusCode, response.Content.Headers.ContentType!.MediaType));
        return XElement.Parse(await response.Content.ReadAsStringAsync());
    }

    public Task<string> MetricsAsync() => _http.GetStringAsync(new Uri(Url, "/metrics"));

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _client.Dispose();
        _http.Dispose();
        LayerAdmin.Dispose();
        Files.Dispose();
    }
}
