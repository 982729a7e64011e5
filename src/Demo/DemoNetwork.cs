using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ng911.Caller;
using Ng911.Platform;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.Demo;

/// <summary>
/// The demo's services, run from an ordinary configuration file in a temporary folder, with a robot phone at each PSAP.
/// </summary>
/// <param name="load">Reads a configuration file, with these environment variables.</param>
/// <param name="usualPorts">Takes 5060, 5080 and 8080 for the gateway and the first PSAP, where they are free.</param>
internal sealed class DemoNetwork(Func<string, IDictionary, Deployment> load, bool usualPorts) : IAsyncDisposable
{
    public const string Gateway = "gateway";
    public const string Sms = "sms";
    public const string Practice = "practice";
    public const string Rescue = "rescue";
    public const string RescueNumber = "+15855550100";
    public const string Visitor = "you";

    /// <summary>The first PSAP's robots. Each of the others has only the first.</summary>
    public static readonly string[] Robots = ["robot-1", "robot-2"];

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private readonly string _folder = Directory.CreateTempSubdirectory("ng911-demo-").FullName;
    private readonly Dictionary<(string Service, bool IsSip), int> _ports = [];
    private readonly ServiceGroup _services = new();
    private readonly List<AnsweringPhone> _robots = [];
    private readonly Dictionary<(string Service, string Name), Credentials> _credentials = [];

    public event Action<DemoPsap, AnsweredCall>? Answered;

    public string ConfigPath => Path.Combine(_folder, "ng911.json");

    public DemoCarrier Carrier => field ??= new DemoCarrier(SipOf(Gateway));

    public DemoTexters Texters => field ??= new DemoTexters(HttpOf(Sms));

    public DemoRadio Radio { get; } = new();

    /// <summary>The passwords of an account at the first PSAP.</summary>
    public Credentials CredentialsOf(string name) => _credentials[(DemoPlaces.Monroe.Service, name)];

    public Task<DemoApi> SignInAsync(string service, string name) =>
        DemoApi.SignInAsync(HttpOf(service), name, _credentials[(service, name)]);

    public SipUri SipOf(string service) => SipUri.Of(service, $"127.0.0.1:{PortOf(service, isSip: true)}");

    public string HttpOf(string service) => $"http://127.0.0.1:{PortOf(service, isSip: false)}";

    public async Task StartAsync()
    {
        var monroe = DemoPlaces.Monroe;
        WriteLayer("states.geojson", DemoPlaces.Psaps.Select(psap =>
            Area(psap.County[..2], SipOf(psap.Esrp), DemoPlaces.NameOf(psap.Esrp))));
        WriteLayer("counties.geojson", DemoPlaces.Psaps.Select(psap => Area(psap.County, SipOf(psap.Service), psap.Name)));
        WriteLayer("monroe.geojson", [Area(monroe.County, SipOf(monroe.Service), monroe.Name)]);
        WriteLayer("responders.geojson", DemoPlaces.Responders.Select(responder =>
            Area(
                monroe.County,
                Carrier.AddressOf(responder.Kind),
                responder.Name,
                $"urn:emergency:service:responder.{responder.Kind}")));
        await File.WriteAllTextAsync(Path.Combine(_folder, "subscribers.csv"), Resource("subscribers.csv"));
        await File.WriteAllTextAsync(Path.Combine(_folder, "streets.geojson"), DemoStreets.RoadsAsGeoJson());
        await File.WriteAllTextAsync(Path.Combine(_folder, "houses.geojson"), DemoStreets.HousesAsGeoJson());
        await File.WriteAllTextAsync(ConfigPath, JsonSerializer.Serialize(new DemoConfiguration(this).Write(), Indented));

        // Only the trace collector is taken from the environment: the demo must never touch a real database.
        var otlp = Environment.GetEnvironmentVariable("NG911__Otlp");
        var deployment = load(ConfigPath, otlp is null ? new Hashtable() : new Hashtable { ["NG911__Otlp"] = otlp });
        var practiceContext = deployment.Services[0].Context with { Name = Practice, Http = new(HttpOf(Practice)) };
        var practice = new PracticeService(practiceContext, Carrier, Texters);
        await _services.StartAsync([.. deployment.Services, practice], CancellationToken.None);
        async Task<Credentials> AddAsync(string service, Account account)
        {
            using var store = new Store(deployment.Named(service));
            return _credentials[(service, account.Name)] = await new AccountStore(store).AddAsync(account);
        }

        await AddAsync(monroe.Service, new Account(Visitor, "administrator"));
        await AddAsync(Rescue, new Account(Visitor, "coordinator"));
        await AddAsync(Rescue, new Account(Robots[0], "coordinator"));
        var seats = DemoPlaces.Psaps.SelectMany(
            psap => Robots.Take(psap == DemoPlaces.Monroe ? 2 : 1), (psap, name) => (psap, name));
        foreach (var (psap, name) in seats)
        {
            // "zxx" is the tag for no language at all, so a person who is available is always the better choice.
            var credentials = await AddAsync(psap.Service, new Account(name, "call-taker") { Languages = ["zxx"] });
            var robot = new AnsweringPhone(SipOf(psap.Service).WithUser(name), credentials.SipPassword, TimeProvider.System);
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
        foreach (var robot in _robots)
        {
            robot.Dispose();
        }

        Carrier.Dispose();
        Texters.Dispose();
        Radio.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(
            typeof(DemoNetwork).Assembly.GetManifestResourceStream(typeof(DemoNetwork), $"Data.{name}")!);
        return reader.ReadToEnd();
    }

    private int PortOf(string service, bool isSip)
    {
        int? usual = (service, isSip) switch
        {
            (Gateway, true) => 5060,
            ("monroe", true) => 5080,
            ("monroe", false) => 8080,
            _ => null,
        };
        return _ports.TryGetValue((service, isSip), out var port)
            ? port
            : _ports[(service, isSip)] = FreePorts.Next(usualPorts ? usual : null);
    }

    /// <param name="fips">A state's code has two digits, and a county's five.</param>
    private static JsonNode Area(string fips, SipUri uri, string name, string service = "urn:service:sos")
    {
        var outlines = JsonNode.Parse(Resource(fips.Length == 2 ? "states.geojson" : "counties.geojson"))!["features"]!.AsArray();
        var area = outlines.Single(outline => (string?)outline!["id"] == fips)!.DeepClone();
        area["properties"] = new JsonObject
        {
            ["ServiceURI"] = $"{uri}",
            ["ServiceURN"] = service,
            ["ServiceNum"] = "911",
            ["DsplayName"] = name,
        };
        return area;
    }

    private void WriteLayer(string file, IEnumerable<JsonNode> areas) => File.WriteAllText(
        Path.Combine(_folder, file),
        new JsonObject { ["type"] = "FeatureCollection", ["features"] = new JsonArray([.. areas]) }.ToJsonString());
}
