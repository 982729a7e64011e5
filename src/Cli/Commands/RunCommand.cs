using System.CommandLine;
using Ng911.Lost;
using Ng911.Platform.Hosting;

namespace Ng911.Cli.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var names = new Argument<string[]>("NAME") { Description = "The services to run; all in the file if none is named." };
        var command = new Command("run", "Run services until stopped.") { names, Options.Config };
        command.SetAction(async (parsed, stop) =>
        {
            var deployment = Options.DeploymentIn(parsed);
            await using var group = new ServiceGroup();
            var services = parsed.GetValue(names) is [_, ..] named
                ? named.Select(deployment.Named).Distinct()
                : deployment.Services;
            if (services.All(service => service is LostService))
            {
                LetPoolThreadsSpin();
            }

            await group.StartAsync(services, CancellationToken.None);
            await group.RunAsync(stop);
            return 0;
        });
        return command;
    }

    // Cli.csproj stops idle pool threads from spinning. A LoST query takes less time than a thread's sleep and wake-up, so a busy
    // LoST server answers a quarter more with the runtime's default. The pool reads this setting once, on its first work item.
    private static void LetPoolThreadsSpin() => AppContext.SetData("System.Threading.ThreadPool.UnfairSemaphoreSpinLimit", null);
}
