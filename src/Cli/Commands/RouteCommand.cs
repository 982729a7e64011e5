using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Ng911.BorderGateway;
using Ng911.Emergency;
using Ng911.Esrp.Policies;
using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Sip;

namespace Ng911.Cli.Commands;

internal static class RouteCommand
{
    private static readonly Option<string> From = new("--from")
    {
        Description = "The caller's number; without --at, it is located as the gateway would.",
        HelpName = "NUMBER",
    };

    private static readonly Option<string> Time =
        new("--time") { Description = "When, as in 2027-01-31T22:00-05:00; by default, now.", HelpName = "TIME" };

    private static readonly Option<string[]> State = new("--state")
    {
        Description = "Suppose a queue or service state, as in sip:sos@192.0.2.10=Full.",
        HelpName = "URI=STATE",
    };

    private static readonly Option<string> Policy =
        new("--policy") { Description = "Try these policies instead of those in force.", HelpName = "FILE" };

    public static Command Create()
    {
        var start = new Option<string>("--service")
        {
            Description = "Start at this service; by default, at the first gateway.",
            HelpName = "NAME",
        };
        var command = new Command(
            "route", "Say where a call from a place would go, and why. No call is placed, and nothing need be running.")
        {
            Options.At, Options.Radius, From, Options.Urn, Time, State, Policy, start, Options.Json, Options.Config,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var deployment = Options.DeploymentIn(parsed);
            var first = (parsed.GetValue(start) is { } name
                ? deployment.Named(name) as IRoutingElement
                : deployment.Services.OfType<IRoutingElement>().MinBy(element => element is not BorderGatewayService))
                ?? throw new InputException("Only a gateway or an ESRP routes calls, and there is none to start at.");
            var place = Options.PlaceIn(parsed) ?? (parsed.GetValue(From) is { } number
                ? (first as BorderGatewayService)?.Locate(number)
                : throw new InputException("Say where the call is from: --at LAT,LON or --from NUMBER."));

            await using var dryRun = new RouteDryRun(parsed.GetRequiredValue(Options.Config), deployment);
            List<RouteHop> hops = [];
            var scenario = ScenarioIn(parsed, first.Routing.Numbering);
            await Options.OnDatabaseAsync(
                async () => hops = await dryRun.FollowAsync(first, place, Options.ServiceIn(parsed), scenario, cancellation));
            if (parsed.GetValue(Options.Json))
            {
                var route = new { location = place?.ToString(), hops };
                Console.WriteLine(JsonSerializer.Serialize(route, JsonSerializerOptions.Web));
                return;
            }

            Console.WriteLine(Printable.Of($"Location: {place?.ToString() ?? "none; the caller is not among the subscribers"}"));
            foreach (var line in hops.SelectMany(LinesOf))
            {
                Console.WriteLine(Printable.Of(line));
            }
        });
        return command;
    }

    private static IEnumerable<string> LinesOf(RouteHop hop) =>
    [
        $"{hop.Service} -> {hop.NextHop} [{hop.Basis}]: {hop.Reason}",
        .. hop.Notices.Select(notice => $"  {notice}"),
        .. hop.Otherwise.Select(next => $"  if that fails: {next}"),
    ];

    private static RouteScenario ScenarioIn(ParseResult parsed, NumberingPlan numbering)
    {
        var caller = parsed.GetValue(From) is { } from
            ? SipUri.Read(from) ?? AbsoluteUri.Read($"tel:{numbering.ToE164(from)}")
            : null;
        var time = parsed.GetValue(Time) is not { } text ? DateTimeOffset.UtcNow
            : DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var given) ? given
            : throw new InputException($"--time {text} is not a time; try 2027-01-31T22:00-05:00.");
        return new RouteScenario(
            caller ?? SipUri.Of("anonymous", "anonymous.invalid"),
            time,
            (parsed.GetValue(State) ?? []).Select(ReadState).ToLookup(each => each.Queue, each => each.State),
            parsed.GetValue(Policy) is { } path ? PolicyReader.Read(UserFile.ReadText(path), path) : null);
    }

    private static (string Queue, string State) ReadState(string text)
    {
        var (known, equals) = (StatePackage.Queue.States.Union(StatePackage.Service.States), text.LastIndexOf('='));
        return equals > 0 && SipUri.Read(text[..equals]) is { } uri
            && known.Contains(text[(equals + 1)..], StringComparer.OrdinalIgnoreCase)
            ? (Queues.KeyOf(uri), text[(equals + 1)..])
            : throw new InputException($"--state {text} is not a SIP URI, = and one of {string.Join(", ", known)}.");
    }
}
