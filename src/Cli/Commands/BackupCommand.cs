using System.CommandLine;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

internal static class BackupCommand
{
    public static Command Save() => Create(
        "backup",
        "Copy each service's tables, keys and small files to a folder. The services may be running.",
        async (_, backup) => $"saved to {await backup.SaveAsync()}");

    public static Command Restore() => Create("restore", "Replace each service's data with a backup.", async (service, backup) =>
        FreePorts.IsFree(service.Context.Http.Port)
            ? $"restored from {await backup.RestoreAsync()}"
            : throw new InputException(
                $"{service.Context.Name} seems to be running, since its port is in use; stop every instance first."));

    private static Command Create(string name, string description, Func<Service, Backup, Task<string>> work)
    {
        var folder = new Argument<string>("FOLDER");
        var command = new Command(name, description) { folder, Options.Service, Options.Config };
        command.SetAction(async (parsed, _) =>
        {
            foreach (var service in Options.ServicesIn(parsed))
            {
                using var backup = new Backup(service, Path.GetFullPath(parsed.GetRequiredValue(folder)));
                Console.WriteLine($"{service.Context.Name}: {await work(service, backup)}");
            }
        });
        return command;
    }
}
