using System.CommandLine;
using System.Text.Json;
using Ng911.BorderGateway;
using Ng911.Caller;
using Ng911.Emergency;
using Ng911.Platform;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.Cli.Commands;

internal static class CallCommand
{
    public static Command Create()
    {
        var proxy = new Option<string>("--proxy")
        {
            Description = "The gateway or ESRP, such as 127.0.0.1:5060.",
            HelpName = "URI",
        };
        var lost = new Option<string>("--lost")
        {
            Description = "A LoST server to ask where the call should go.",
            HelpName = "URL",
        };
        var config = new Option<string>("--config")
        {
            Description = "Call the gateway (or ESRP) of this configuration.",
            HelpName = "FILE",
        };
        var from = new Option<string>("--from")
        {
            Description = "The caller's number.",
            DefaultValueFactory = _ => new CallPlan().From,
        };
        var dial = new Option<string>("--dial")
        {
            Description = "Dial a number, such as 911, instead of the service URN.",
            HelpName = "NUMBER",
        };
        var seconds = new Option<double>("--seconds")
        {
            Description = "How long to stay on the line.",
            DefaultValueFactory = _ => 5,
        };
        var command = new Command("call", "Place an emergency call that sends a tone. Exits 0 if it is answered.")
        {
            Options.At, Options.Radius, proxy, lost, config, from, Options.Urn, dial, seconds, Options.Json,
        };
        command.SetAction(async (parsed, hangUp) =>
        {
            var plan = new CallPlan
            {
                Place = Options.PlaceIn(parsed),
                Proxy = parsed.GetValue(proxy) is { } given ? ProxyAt(given)
                    : parsed.GetValue(config) is { } path ? EntryOf(ServiceKinds.Load(path))
                    : null,
                Lost = parsed.GetValue(lost) is { } url ? UrlAt(url) : null,
                From = parsed.GetValue(from) is { Length: > 0 } number ? number : "anonymous",
                Service = Options.ServiceIn(parsed),
                Dial = parsed.GetValue(dial) is { Length: > 0 } dialled ? dialled : null,
                Duration = TimeSpan.FromSeconds(parsed.GetValue(seconds) is >= 0 and <= 86_400 and var length
                    ? length
                    : throw new InputException("--seconds must be from 0 to 86400.")),
            };

            // There is no default, since on a live network this is a real emergency call.
            return plan is { Proxy: null } and ({ Lost: null } or { Place: null })
                ? throw new InputException(
                    "Say where to send the call: --proxy HOST:PORT, --config FILE, or --lost URL with --at.")
                : await PlaceAsync(plan, parsed.GetValue(Options.Json), hangUp);
        });
        return command;
    }

    private static async Task<int> PlaceAsync(CallPlan plan, bool asJson, CancellationToken hangUp)
    {
        var steps = new System.Collections.Concurrent.ConcurrentQueue<CallStep>();
        var report = await new EmergencyCall(plan, TimeProvider.System, asJson ? steps.Enqueue : Print).PlaceAsync(hangUp);
        if (asJson)
        {
            var timed = steps.Select(step => new { milliseconds = Math.Round(step.At.TotalMilliseconds, 1), step.Text });
            var summary = new { report.Status, report.Reason, report.HeardAudio, steps = timed };
            Console.WriteLine(JsonSerializer.Serialize(summary, JsonSerializerOptions.Web));
        }

        return report.WasAnswered ? 0 : throw new InputException($"The call was not answered: {report.Status} {report.Reason}");
    }

    private static void Print(CallStep step) =>
        Console.WriteLine(Printable.Of($"{step.At.TotalMilliseconds,8:0.0} ms  {step.Text}"));

    private static SipUri ProxyAt(string text) =>
        SipUri.Read(text) ?? SipEndPoint.Read(text)?.ToUri() ?? SipUri.Read("sip:" + text)
        ?? throw new InputException($"--proxy {text} is not a SIP address; try 127.0.0.1:5060.");

    private static Uri UrlAt(string text) => ValueForms.Url.Read(text) is (true, { } url)
        ? url
        : throw new InputException($"--lost {text} is not {ValueForms.Url.Description}.");

    private static SipUri EntryOf(Deployment deployment)
    {
        var entry = deployment.Services.OfType<IRoutingElement>().MinBy(element => element is not BorderGatewayService);
        if (entry?.Sip[0] is not { } listener)
        {
            throw new InputException("The configuration has no gateway and no ESRP to call.");
        }

        var address = LocalAddresses.SeenBy(listener.Address, System.Net.IPAddress.Loopback);
        return (listener with { EndPoint = new(address, listener.EndPoint.Port) }).ToUri();
    }
}
