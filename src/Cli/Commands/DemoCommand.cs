using System.CommandLine;
using Ng911.Demo;

namespace Ng911.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var check = new Option<bool>("--check") { Description = "Play the script, verify it, and exit 0 or 1." };
        var search = new Option<bool>("--search") { Description = "Play a search and rescue, in place of the scripted calls." };
        var command = new Command("demo", "Run a whole network on loopback, with sample data.") { check, search };
        command.SetAction(async (parsed, stop) =>
        {
            var isCheck = parsed.GetValue(check);
            await using var network = new DemoNetwork(ServiceKinds.Load, usualPorts: !isCheck);
            Console.WriteLine(
                "Starting two gateways, two LoST servers, two ESRPs, five PSAPs and a rescue service on loopback...");
            await network.StartAsync();
            return parsed.GetValue(search)
                ? await DemoShows.SearchAsync(network, isCheck, stop)
                : await DemoShows.CallAsync(network, isCheck, stop);
        });
        return command;
    }
}
