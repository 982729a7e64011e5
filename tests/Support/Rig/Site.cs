using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ng911.Support;

public sealed record Login(string Name, string Password, string SipPassword);

/// <summary>A configuration in a scratch folder, run through <c>./ng911</c>.</summary>
public sealed class Site : IDisposable
{
    private readonly Dictionary<string, (int Http, int Sip)> _ports = [];
    private readonly ConcurrentDictionary<string, ChildProcess> _running = [];
    private readonly List<IDisposable> _owned = [];

    public static string Launcher { get; } = Repository.PathOf("ng911");

    /// <summary>The launcher that this site runs. A benchmark may name that of another checkout.</summary>
    public string Program { get; init; } = Launcher;

    public static HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false, UseCookies = false });

    /// <summary>The client for health checks, which must suit the scheme.</summary>
    public HttpClient Prober { get; set; } = Client;

    public string Scheme { get; set; } = "http";

    public Scratch Files { get; } = new();

    public JsonObject Configuration { get; } = new() { ["DrainTimeout"] = "00:00:00", ["Services"] = new JsonObject() };

    /// <summary>A file of its own each time, so that no command reads one that is being rewritten.</summary>
    public string ConfigPath => Files.Write($"ng911-{Support.Peer.Token()}.json", Configuration.ToJsonString());

    public IPEndPoint Sip(string service) => new(IPAddress.Loopback, PortsOf(service).Sip);

    public string Uri(string service) => $"sip:{service}@{Sip(service)}";

    public string Url(string service, string path = "") => $"{Scheme}://127.0.0.1:{PortsOf(service).Http}{path}";

    public string LogOf(string service) => _running[service].Output;

    public int ProcessOf(string service) => _running[service].Id;

    public Site Add(string name, string kind, object? settings = null)
    {
        var service = JsonSerializer.SerializeToNode(settings ?? new { })!.AsObject();
        (service["Kind"], service["Http"]) = (kind, Url(name));
        if (kind != "Lost")
        {
            service["Sip"] ??= new JsonArray($"udp:{Sip(name)}", $"tcp:{Sip(name)}");
        }

        Configuration["Services"]![name] = service;
        return this;
    }

    /// <summary>A boundary file of one-degree squares, each around a place.</summary>
    public string Squares(string file, params ((double Latitude, double Longitude) Around, string Uri, string Service)[] areas)
    {
        var corners = new[] { (-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5) };
        var features = areas.Select(area => new
        {
            type = "Feature",
            properties = new { ServiceURI = area.Uri, ServiceURN = area.Service },
            geometry = new
            {
                type = "Polygon",
                coordinates = new[]
                {
                    corners.Select(corner => new[] { area.Around.Longitude + corner.Item1, area.Around.Latitude + corner.Item2 }),
                },
            },
        });
        return Files.Write(file, JsonSerializer.Serialize(new { type = "FeatureCollection", features }));
    }

    public T Own<T>(T part)
        where T : IDisposable
    {
        lock (_owned)
        {
            _owned.Add(part);
        }

        return part;
    }

    public SocketPeer Peer(string user, string address = "127.0.0.1") => Own(new SocketPeer(user, address));

    /// <summary>Runs the named services, or all, in one process.</summary>
    public async Task StartAsync(params string[] names)
    {
        var process = Own(new ChildProcess(Program, ["run", .. names, "--config", ConfigPath]));
        foreach (var name in names.Length > 0 ? names : Configuration["Services"]!.AsObject().Select(service => service.Key))
        {
            _running[name] = process;
            await Eventually.True(() => IsHealthyAsync(name, process));
        }
    }

    public void Kill(string service) => _running[service].Kill();

    /// <summary>SIGTERM; returns the exit code.</summary>
    public async Task<int> StopAsync(string service)
    {
        await SignalAsync(service, "TERM");
        return await _running[service].ExitAsync();
    }

    public Task SignalAsync(string service, string signal) => ChildProcess.SignalAsync(signal, _running[service].Id);

    /// <summary>Whether it takes new calls.</summary>
    public async Task<bool> IsReadyAsync(string service) => (await Prober.GetAsync(Url(service, "/readyz"))).IsSuccessStatusCode;

    public async Task<ChildProcess> RunAsync(params string[] words) =>
        Own(await ChildProcess.RunAsync(Program, [.. words, "--config", ConfigPath]));

    public async Task<Login> AddUserAsync(string name, string service, params string[] options)
    {
        var json = await ChildProcess.OutputOfAsync(
            Program, ["user", "add", name, "--service", service, "--json", .. options, "--config", ConfigPath]);
        return JsonSerializer.Deserialize<Login>(json, JsonSerializerOptions.Web)!;
    }

    public void Dispose()
    {
        Enumerable.Reverse(_owned).ToList().ForEach(part => part.Dispose());
        Files.Dispose();
    }

    private async Task<bool> IsHealthyAsync(string name, ChildProcess process)
    {
        Assert.False(process.HasExited, $"{name} exited: {process.Output}{process.Errors}");
        try
        {
            return (await Prober.GetAsync(Url(name, "/healthz"))).IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    private (int Http, int Sip) PortsOf(string service) =>
        _ports.TryGetValue(service, out var ports) ? ports : _ports[service] = (Ports.Free(), Ports.Free());
}
