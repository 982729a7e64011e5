using System.CommandLine;
using Ng911.Cli.Commands;
using Ng911.Platform;

var root = new RootCommand("An open Next Generation 9-1-1 stack.")
{
    DemoCommand.Create(),
    RunCommand.Create(),
    CheckCommand.Create(),
    UserCommand.Create(),
    BoundariesCommand.Create(),
    RouteCommand.Create(),
    CallCommand.Create(),
    IndoorCommand.Create(),
};

try
{
    // On Ctrl-C or SIGTERM, services get time to end their calls and close their recordings.
    return await root.Parse(args).InvokeAsync(new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
    });
}
catch (InputException error)
{
    foreach (var line in error.Message.Split('\n'))
    {
        await Console.Error.WriteLineAsync($"ng911: {Printable.Of(line)}");
    }

    return 1;
}
