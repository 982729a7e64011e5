using System.CommandLine;
using Ng911.Platform;
using Ng911.Rescue.Beacons;

namespace Ng911.Cli.Commands;

internal static class BeaconCommand
{
    // Several words, so that a message pasted with spaces needs no quotes.
    private static readonly Argument<string[]> Hex = new("HEX")
    {
        Description = "A first-generation message of 22, 28, 30 or 36 hex digits, or a beacon ID of 15.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Argument<string> Source = new("FILE") { Description = "Satellite detections, as CSV or JSON." };

    public static Command Create() => new("beacon", "Work with distress beacons.") { Decode(), ListAlerts() };

    private static Command Decode()
    {
        var command = new Command("decode", "Read the identity and position in a 406 MHz message.") { Hex, Options.Json };
        command.SetAction(parsed =>
        {
            var message = BeaconMessage.Parse(string.Join(' ', parsed.GetRequiredValue(Hex)));
            Console.WriteLine(parsed.GetValue(Options.Json) ? BeaconReport.Json(message) : BeaconReport.Text(message));

            // A script that looks only at the exit code must not trust a damaged identity.
            if (!message.IsReliable)
            {
                throw new InputException(BeaconMessage.Unreliable);
            }
        });
        return command;
    }

    private static Command ListAlerts()
    {
        var command = new Command("alerts", "Merge detections into alerts, and advise on each.") { Source, Options.Json };
        command.SetAction(parsed =>
        {
            var detections = DetectionFile.Read(
                parsed.GetRequiredValue(Source), fault => Console.Error.WriteLine($"Left out: {Printable.Of(fault)}"));
            var alerts = Alerts.From(detections, TimeProvider.System.GetUtcNow());
            Console.WriteLine(parsed.GetValue(Options.Json) ? BeaconReport.Json(alerts) : BeaconReport.Text(alerts));
        });
        return command;
    }
}
