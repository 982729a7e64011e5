using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ng911.Caller;
using Ng911.Cli.Commands;
using Ng911.Platform;
using Ng911.Platform.Accounts;
using Ng911.Sip;

namespace Ng911.Cli.Demo;

/// <summary>The demo's services, run from an ordinary configuration file in a temporary folder, with a robot phone at each PSAP.</summary>
/// <param name="usualPorts">Takes 5060, 5080 and 8080 for the gateway and the first PSAP, where they are free.</param>
internal sealed class DemoNetwork(bool usualPorts) : IAsyncDisposable
{
    public const string Gateway = "gateway";
    public const string Visitor = "you";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private readonly string _folder = Directory.CreateTempSubdirectory("ng911-demo-").FullName;
    private readonly Dictionary<(string Service, bool IsSip), int> _ports = [];
    private readonly ServiceGroup _services = new();
    private readonly List<AnsweringPhone> _robots = [];

    public event Action<DemoPsap, AnsweredCall>? Answered;

    public string ConfigPath => Path.Combine(_folder, "ng911.json");

    /// <summary>The passwords of the visitor's account at the first PSAP.</summary>
    public Credentials VisitorCredentials { get; private set; } = null!;

    public SipUri SipOf(string service) => SipUri.Of(service, $"127.0.0.1:{PortOf(service, isSip: true)}");

    public string HttpOf(string service) => $"http://127.0.0.1:{PortOf(service, isSip: false)}";

    public async Task StartAsync()
    {
        WriteBoundaries("states.geojson", psap => (psap.County[..2], psap.Esrp, psap.Esrp == DemoPlaces.East ? "ESRP East" : "ESRP West"));
        WriteBoundaries("counties.geojson", psap => (psap.County, psap.Service, psap.Name));
        await File.WriteAllTextAsync(Path.Combine(_folder, "subscribers.csv"), Resource("subscribers.csv"));
        await File.WriteAllTextAsync(ConfigPath, JsonSerializer.Serialize(Configuration(), Indented));

        // Only the trace collector is taken from the environment: the demo must never touch a real database.
        var otlp = Environment.GetEnvironmentVariable("NG911__Otlp");
        var deployment = ServiceKinds.Load(ConfigPath, otlp is null ? new Hashtable() : new Hashtable { ["NG911__Otlp"] = otlp });
        await _services.StartAsync(deployment.Services, CancellationToken.None);
        VisitorCredentials = await UserCommand.AddAsync(deployment.Named(DemoPlaces.Monroe.Service), new Account(Visitor, "call-taker"));
        foreach (var psap in DemoPlaces.Psaps)
        {
            // "zxx" is the tag for no language at all, so a person who registers is always the better choice.
            var credentials = await UserCommand.AddAsync(deployment.Named(psap.Service), new Account("robot", "call-taker") { Languages = ["zxx"] });
            var robot = new AnsweringPhone(SipOf(psap.Service).WithUser("robot"), credentials.SipPassword, TimeProvider.System);
            _robots.Add(robot);
            robot.Answered += call => Answered?.Invoke(psap, call);
            if (await robot.RegisterAsync() is not 200 and var status)
            {
                throw new InputException($"The robot phone of {psap.Name} could not register: {status}.");
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _robots.ForEach(robot => robot.Dispose());
        Directory.Delete(_folder, recursive: true);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(DemoNetwork).Assembly.GetManifestResourceStream(typeof(DemoNetwork), $"Data.{name}")!);
        return reader.ReadToEnd();
    }

    private int PortOf(string service, bool isSip)
    {
        int? usual = (service, isSip) switch { (Gateway, true) => 5060, ("monroe", true) => 5080, ("monroe", false) => 8080, _ => null };
        return _ports.TryGetValue((service, isSip), out var port) ? port : _ports[(service, isSip)] = FreePorts.Next(usualPorts ? usual : null);
    }

    private void WriteBoundaries(string file, Func<DemoPsap, (string Id, string Service, string Name)> describe)
    {
        var layer = JsonNode.Parse(Resource(file))!;
        foreach (var (id, service, name) in DemoPlaces.Psaps.Select(describe))
        {
            layer["features"]!.AsArray().Single(outline => (string?)outline!["id"] == id)!["properties"] = new JsonObject
            {
                ["NGUID"] = $"urn:emergency:uid:gis:Psap:{id}:demo.ng911.invalid",
                ["ServiceURI"] = SipOf(service).ToString(),
                ["ServiceNum"] = "911",
                ["DsplayName"] = name,
            };
        }

        File.WriteAllText(Path.Combine(_folder, file), layer.ToJsonString());
    }

    private object Configuration()
    {
        string[] Sip(string service) => [$"udp:127.0.0.1:{PortOf(service, true)}", $"tcp:127.0.0.1:{PortOf(service, true)}"];
        string[] Lost(string service) => [$"{HttpOf(service)}/lost"];
        Dictionary<string, object> services = new()
        {
            ["lost-public"] = new { Kind = "Lost", Http = HttpOf("lost-public"), Source = "public.lost.invalid", Boundaries = "states.geojson" },
            ["lost-private"] = new { Kind = "Lost", Http = HttpOf("lost-private"), Source = "private.lost.invalid", Boundaries = "counties.geojson" },
            [Gateway] = new
            {
                Kind = "BorderGateway",
                Http = HttpOf(Gateway),
                Sip = Sip(Gateway),
                Lost = Lost("lost-public"),
                DefaultRoute = SipOf(DemoPlaces.East).ToString(),
                Subscribers = "subscribers.csv",
            },
        };
        foreach (var first in DemoPlaces.Psaps.DistinctBy(psap => psap.Esrp))
        {
            services[first.Esrp] = new
            {
                Kind = "Esrp",
                Http = HttpOf(first.Esrp),
                Sip = Sip(first.Esrp),
                Lost = Lost("lost-private"),
                DefaultRoute = SipOf(first.Service).ToString(),
            };
        }

        foreach (var psap in DemoPlaces.Psaps)
        {
            services[psap.Service] = new { Kind = "Psapd", Http = HttpOf(psap.Service), Sip = Sip(psap.Service), psap.Name, WrapUp = "00:00:00" };
        }

        return new { DataDirectory = "data", LogLevel = "error", Services = services };
    }
}
