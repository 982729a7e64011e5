using System.CommandLine;
using System.Text.Json;
using Ng911.BorderGateway;
using Ng911.Emergency;
using Ng911.Platform;

namespace Ng911.Cli.Commands;

internal static class RouteCommand
{
    public static Command Create()
    {
        var from = new Option<string>("--from") { Description = "Locate this number as the gateway would.", HelpName = "NUMBER" };
        var start = new Option<string>("--service")
        {
            Description = "Start at this service; by default, at the first gateway.",
            HelpName = "NAME",
        };
        var command = new Command(
            "route", "Say where a call from a place would go, and why. No call is placed, and nothing need be running.")
        {
            Options.At, Options.Radius, from, Options.Urn, start, Options.Json, Options.Config,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var deployment = Options.DeploymentIn(parsed);
            var first = (parsed.GetValue(start) is { } name
                ? deployment.Named(name) as IRoutingElement
                : deployment.Services.OfType<IRoutingElement>().MinBy(element => element is not BorderGatewayService))
                ?? throw new InputException("Only a gateway or an ESRP routes calls, and there is none to start at.");
            var place = Options.PlaceIn(parsed) ?? (parsed.GetValue(from) is { } number
                ? (first as BorderGatewayService)?.Locate(number)
                : throw new InputException("Say where the call is from: --at LAT,LON or --from NUMBER."));

            await using var rehearsal = new RouteRehearsal(parsed.GetRequiredValue(Options.Config), deployment);
            var hops = await rehearsal.FollowAsync(first, place, Options.ServiceIn(parsed), cancellation);
            if (parsed.GetValue(Options.Json))
            {
                var route = new { location = place?.ToString(), hops };
                Console.WriteLine(JsonSerializer.Serialize(route, JsonSerializerOptions.Web));
                return;
            }

            Console.WriteLine(Printable.Of($"Location: {place?.ToString() ?? "none; the caller is not among the subscribers"}"));
            hops.ForEach(hop => Console.WriteLine(Printable.Of($"{hop.Service} -> {hop.NextHop} [{hop.Basis}]: {hop.Reason}")));
        });
        return command;
    }
}
