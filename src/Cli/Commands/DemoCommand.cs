using System.CommandLine;
using Ng911.Cli.Demo;

namespace Ng911.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var check = new Option<bool>("--check") { Description = "Place the scripted calls, verify them, and exit 0 or 1." };
        var command = new Command("demo", "Run a whole network on loopback, with sample data.") { check };
        command.SetAction(async (parsed, stop) =>
        {
            var isCheck = parsed.GetValue(check);
            await using var network = new DemoNetwork(usualPorts: !isCheck);
            Console.WriteLine("Starting a gateway, two LoST servers, two ESRPs and five PSAPs on loopback...");
            await network.StartAsync();
            using var script = new DemoScript(network);
            var failures = await script.PlayAsync(stop);
            if (isCheck)
            {
                return failures == 0 ? 0 : 1;
            }

            using var shift = new DemoShift(network);
            DemoGuide.Print(network, await shift.WelcomeAsync());
            script.PrintLaterCalls();
            await shift.RunAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return 0;
        });
        return command;
    }
}
