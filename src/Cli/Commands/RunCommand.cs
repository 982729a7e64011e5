using System.CommandLine;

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
            await group.StartAsync(services, CancellationToken.None);
            await group.RunAsync(stop);
            return 0;
        });
        return command;
    }
}
