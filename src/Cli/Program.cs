using System.CommandLine;
using Ng911.Cli;
using Ng911.Cli.Commands;
using Ng911.Platform;

var root = new RootCommand("An open Next Generation 9-1-1 stack.")
{
    DemoCommand.Create(),
    InitCommand.Create(),
    RunCommand.Create(),
    CheckCommand.Create(),
    UserCommand.Create(),
    BoundariesCommand.Create(),
    BuildingsCommand.Create(),
    PolicyCommand.Create(),
    RouteCommand.Create(),
    TraceCommand.Create(),
    CallCommand.Call(),
    CallCommand.Text(),
    BackupCommand.Save(),
    BackupCommand.Restore(),
    IndoorCommand.Create(),
    BeaconCommand.Create(),
};

try
{
    // On Ctrl-C or SIGTERM, services get time to end their calls and close their recordings. `run` has its own DrainTimeout.
    var parsed = root.Parse(args);
    if (UsageFault.In(parsed) is { } fault)
    {
        throw new InputException(fault);
    }

    return await parsed.InvokeAsync(new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = parsed.CommandResult.Command.Name == "run" ? TimeSpan.FromDays(1) : TimeSpan.FromSeconds(30),
    });
}
catch (OperationCanceledException)
{
    await Console.Error.WriteLineAsync("ng911: Interrupted.");
    return 130;
}
catch (InputException error)
{
    foreach (var line in error.Message.Split('\n'))
    {
        await Console.Error.WriteLineAsync($"ng911: {Printable.Of(line)}");
    }

    return 1;
}
