using System.CommandLine;
using Ng911.BorderGateway;
using Ng911.Caller;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.Cli.Commands;

/// <summary>What <c>call</c> and <c>text</c> both take: who and where the caller is, and where to send.</summary>
internal static class CallerOptions
{
    private static readonly Option<string> Proxy = Options.Text("--proxy", "URI", "The gateway or ESRP, such as 127.0.0.1:5060.");
    private static readonly Option<string> Lost = Options.Text(
        "--lost", "URL", "A LoST server to ask where to send, and about the building.");
    private static readonly Option<string> Config = Options.Text(
        "--config", "FILE", "Send to the gateway (or ESRP) of this configuration.");
    private static readonly Option<string> From = Options.Text(
        "--from", "NUMBER", $"The caller's number; by default, {new CallPlan().From}.");
    private static readonly Option<string> Dial = Options.Text(
        "--dial", "NUMBER", "Dial a number, such as 911, instead of the service URN.");
    private static readonly Option<string> Address = Options.Text(
        "--address", "ELEMENTS", "The caller's address, as in HNO=30,RD=Church,A3=Rochester.");
    private static readonly Option<string> Gps = Options.Text(
        "--gps", "SOURCE", "NMEA from a device, a file, or gpsd://HOST:PORT.");
    private static readonly Option<string> Dhcp = Options.Text(
        "--dhcp", "INTERFACE", "Ask that link's DHCP server for the location.");
    private static readonly Option<string> Lldp = Options.Text("--lldp", "INTERFACE", "Ask that link's switch, by LLDP-MED.");
    private static readonly Option<string> Held = Options.Text("--held", "URL", "Ask a location server, by the caller's number.");
    private static readonly Option<string> Trace = Options.Text(
        "--trace", "FILE", "Play a recording of motion sensors, and send the floor.");
    private static readonly Option<double> Speed = Options.Number(
        "--speed", 1, "How many times faster to play a GPS file or a trace.");
    private static readonly Option<double> After = Options.Number("--after", 0, "Follow the location for so many seconds first.");
    private static readonly Option<double> Seconds = Options.Number(
        "--seconds", 5, "How long to stay on the line, or to wait for replies.");

    public static Command AddTo(Command command)
    {
        Option[] all =
        [
            Proxy, Lost, Config, From, Options.Urn, Dial, Options.At, Options.Radius, Address, Gps, Dhcp, Lldp, Held, Trace,
            IndoorCommand.StartFloor, IndoorCommand.FloorHeight, IndoorCommand.Landings, IndoorCommand.Beacon,
            Speed, After, Seconds, Options.Json,
        ];
        foreach (var option in all)
        {
            command.Add(option);
        }

        return command;
    }

    public static CallPlan PlanIn(ParseResult parsed)
    {
        var from = parsed.GetValue(From) switch { null => new CallPlan().From, "" => "anonymous", var number => number };
        var speed = parsed.GetValue(Speed) is >= 0.1 and <= 1000 and var factor
            ? factor
            : throw new InputException("--speed must be from 0.1 to 1000.");
        var plan = new CallPlan
        {
            Place = PlaceIn(parsed),
            Sources = [.. SourcesIn(parsed, from, speed)],
            Trace = parsed.GetValue(Trace) is { } trace ? TraceAt(trace, parsed) with { Speed = speed } : null,
            Proxy = parsed.GetValue(Proxy) is { } given ? ProxyAt(given)
                : parsed.GetValue(Config) is { } path ? EntryOf(ServiceKinds.Load(path))
                : null,
            Lost = UrlIn(parsed, Lost),
            From = from,
            Service = Options.ServiceIn(parsed),
            Dial = parsed.GetValue(Dial) is { Length: > 0 } dialled ? dialled : null,
            Delay = Options.SecondsIn(parsed, After),
            Duration = Options.SecondsIn(parsed, Seconds),
        };

        // There is no default, since on a live network this is a real emergency call.
        return plan switch
        {
            { Proxy: null } and ({ Lost: null } or { Place: null, Sources: [] }) =>
                throw new InputException(
                    "Say where to send the call: --proxy HOST:PORT, --config FILE, or --lost URL with --at."),
            { Trace: not null, Place: null, Sources: [] } =>
                throw new InputException("--trace gives only the floor; say where the building is, as with --at or --gps."),
            _ => plan,
        };
    }

    private static Place? PlaceIn(ParseResult parsed)
    {
        if (parsed.GetValue(Address) is not { } text)
        {
            return Options.PlaceIn(parsed);
        }

        var address = new CivicAddress([.. text.Split(',').Select(ElementOf)]);
        return (Options.PlaceIn(parsed) ?? new Place()) with { Civic = address, Method = "Manual" };
    }

    private static KeyValuePair<string, string> ElementOf(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, [_, ..] value]
        && CivicAddress.ElementNames.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? KeyValuePair.Create(name, value)
            : throw new InputException(
                $"--address has \"{text}\"; give NAME=VALUE, with one of {string.Join(", ", CivicAddress.ElementNames)}.");

    private static IEnumerable<LocationSource> SourcesIn(ParseResult parsed, string from, double speed) => new LocationSource?[]
    {
        parsed.GetValue(Gps) is { } gps ? GpsAt(gps, speed) : null,
        parsed.GetValue(Dhcp) is { } dhcp ? new DhcpSource(dhcp) : null,
        parsed.GetValue(Lldp) is { } lldp ? new LldpSource(lldp) : null,
        UrlIn(parsed, Held) is { } held
            ? new HeldSource(held, NumberingPlan.UnitedStates.ToE164(from) is { } number ? $"tel:{number}" : null)
            : null,
    }.OfType<LocationSource>();

    private static GpsSource GpsAt(string text, double speed) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme == "gpsd"
            ? GpsSource.Gpsd(url.IdnHost, url.Port < 0 ? 2947 : url.Port)
        : File.Exists(text) ? GpsSource.At(text, speed)
        : throw new InputException($"--gps {text} is no device or file; for gpsd, write gpsd://localhost.");

    private static FloorTrace TraceAt(string path, ParseResult parsed) =>
        new(IndoorCommand.RecordingAt(path, parsed))
        {
            StartFloor = IndoorCommand.StartFloorIn(parsed),
            Building = IndoorCommand.BuildingIn(parsed) is var building
                && building is { FloorHeight: null, Landings: Indoor.Building.DefaultLandings } ? null : building,
        };

    private static SipUri ProxyAt(string text) =>
        SipUri.Read(text) ?? SipEndPoint.Read(text)?.ToUri() ?? SipUri.Read("sip:" + text)
        ?? throw new InputException($"--proxy {text} is not a SIP address; try 127.0.0.1:5060.");

    private static Uri? UrlIn(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : ValueForms.Url.Read(text) is (true, { } url) ? url
        : throw new InputException($"{option.Name} {text} is not {ValueForms.Url.Description}.");

    private static SipUri EntryOf(Deployment deployment)
    {
        var entry = deployment.Services.OfType<IRoutingElement>().MinBy(element => element is not BorderGatewayService);
        if (entry?.Sip.MinBy(each => each.Transport) is not { } listener)
        {
            throw new InputException("The configuration has no gateway and no ESRP to call.");
        }

        var address = LocalAddresses.SeenBy(listener.Address, System.Net.IPAddress.Loopback);
        return (listener with { EndPoint = new(address, listener.EndPoint.Port) }).ToUri();
    }
}
