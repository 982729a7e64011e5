using System.CommandLine;
using Ng911.Cli.Demo;
using Ng911.Platform;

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
            await using var network = new DemoNetwork(usualPorts: !isCheck);
            Console.WriteLine(
                "Starting two gateways, two LoST servers, two ESRPs, five PSAPs and a rescue service on loopback...");
            await network.StartAsync();
            return await (parsed.GetValue(search) ? SearchAsync(network, isCheck, stop) : CallAsync(network, isCheck, stop));
        });
        return command;
    }

    private static async Task<int> CallAsync(DemoNetwork network, bool isCheck, CancellationToken stop)
    {
        using var script = new DemoScript(network);
        var failures = await script.PlayAsync(stop);
        if (isCheck)
        {
            return failures == 0 ? 0 : 1;
        }

        var shift = new DemoShift(network);
        var rescue = await network.SignInAsync(DemoNetwork.Rescue, DemoNetwork.Visitor);
        DemoGuide.Print(network, await shift.WelcomeAsync(), rescue.SignInLink);
        script.PrintLaterCalls();
        await shift.RunAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return 0;
    }

    private static async Task<int> SearchAsync(DemoNetwork network, bool isCheck, CancellationToken stop)
    {
        var search = new DemoSearch(network, await network.SignInAsync(DemoNetwork.Rescue, DemoNetwork.Robots[0]), stop);
        if (isCheck)
        {
            await search.PlayAsync();
            await search.CloseAsync();
            return 0;
        }

        Console.WriteLine(
            $"\nWatch on the map: {(await network.SignInAsync(DemoNetwork.Rescue, DemoNetwork.Visitor)).SignInLink}\n");
        try
        {
            await search.PlayAsync();
        }
        catch (InputException error)
        {
            // The visitor has the same buttons as the robot, and may have taken things another way.
            Console.WriteLine(error.Message);
        }

        Console.WriteLine("\nThe operation is yours to replay and close. The network stays up until you press Ctrl-C.");
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return 0;
    }
}
