using Ng911.Platform;

namespace Ng911.Demo;

/// <summary>
/// What the demo plays on its network. With <c>isCheck</c> each ends by itself, and returns 0 if all went well.
/// </summary>
internal static class DemoShows
{
    public static async Task<int> CallAsync(DemoNetwork network, bool isCheck, CancellationToken stop)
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

    public static async Task<int> SearchAsync(DemoNetwork network, bool isCheck, CancellationToken stop)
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
