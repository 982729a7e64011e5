using System.CommandLine;
using Ng911.Emergency;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Psapd;

namespace Ng911.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Validate the configuration and every file that it names.") { Options.Config };
        command.SetAction(async (parsed, _) =>
        {
            var services = Options.DeploymentIn(parsed).Services;
            var faults = services.SelectMany(Check).Distinct().ToList();
            foreach (var shared in services.SelectMany(AddressesOf).GroupBy(use => use.Address).Where(uses => uses.Count() > 1))
            {
                // The file may describe several machines, on which one address can be bound once each.
                var names = string.Join(" and ", shared.Select(use => use.Name));
                Console.WriteLine($"warning: {names} listen on {shared.Key}, which works only on separate machines.");
            }

            foreach (var finding in await StorageCheck.OfAsync(services[0].Context.Shared))
            {
                Console.WriteLine(Printable.Of($"warning: {finding.Text}"));
            }

            Console.Write(faults.Count == 0 ? $"{parsed.GetValue(Options.Config)} is valid.\n" : "");
            return faults.Count == 0 ? 0 : throw new InputException(string.Join('\n', faults));
        });
        return command;
    }

    private static string[] Check(Service service)
    {
        try
        {
            foreach (var finding in service.Check().Concat(service.Context.Tls.Check()))
            {
                var severity = finding.IsWarning ? "warning: " : "";
                Console.WriteLine(Printable.Of($"{service.Context.Name}: {severity}{finding.Text}"));
            }

            return [];
        }
        catch (InputException fault)
        {
            return [fault.Message];
        }
    }

    private static IEnumerable<(string Name, string Address)> AddressesOf(Service service) =>
        ((service as IRoutingElement)?.Sip ?? (service as PsapdService)?.Sip ?? [])
        .Select(listener => listener.ToString())
        .Append($"tcp:{service.Context.Http.Host}:{service.Context.Http.Port}")
        .Select(address => (service.Context.Name, address));
}
