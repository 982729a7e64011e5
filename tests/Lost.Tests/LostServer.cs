using System.Collections;
using System.Text;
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

    private readonly Scratch _scratch = new();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, ActivityHeadersPropagator = null });
    private readonly LostClient _client;
    private readonly MappingCache _cache;
    private RunningService? _running;

    private LostServer(string layer, string settings)
    {
        Service = Configure(_scratch, Encoding.UTF8.GetBytes(layer), settings);
        _client = new LostClient([Url], Time);
        _cache = new MappingCache(_client, Time);
    }

    public FakeTimeProvider Time { get; } = new(Start);

    public Service Service { get; }

    public Uri Url => new(Service.Context.Http, "/lost");

    public static Service Configure(Scratch scratch, byte[] layer, string settings = "")
    {
        scratch.Write("psaps.geojson", layer);
        var port = Ports.Free();
        var file = scratch.Write("ng911.json", $$"""
            { "LogLevel": "Error", "Services": { "lost{{port}}": {
              {{settings}} "Kind": "Lost", "Http": "http://127.0.0.1:{{port}}", "Boundaries": "psaps.geojson" } } }
            """);
        Dictionary<string, ServiceReader> kinds = new() { ["Lost"] = (context, keys) => new LostService(context, keys) };
        return Deployment.Load(file, kinds, new Hashtable()).Services[0];
    }

    public static async Task<LostServer> StartAsync(string layer, string settings = "")
    {
        var server = new LostServer(layer, settings);
        await server.RestartAsync();
        return server;
    }

    /// <summary>The name that <see cref="Layers.Feature"/> was given, or the fault.</summary>
    public static string NameIn(LostAnswer answer) => answer.Mapping?.Uris[0].Split(':', '@')[1] ?? answer.Fault!;

    public async Task RestartAsync()
    {
        await StopAsync();
        _running = await RunningService.StartAsync(Service, Time);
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
        _scratch.Dispose();
    }
}
