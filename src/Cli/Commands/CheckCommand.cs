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
        var command = new Command("check", "Validate the configuration, every file that it names, and the data.")
        {
            Options.Config,
        };
        command.SetAction(async (parsed, _) =>
        {
            var services = Options.DeploymentIn(parsed).Services;
            List<string> faults = [];
            foreach (var service in services)
            {
                faults.AddRange(await CheckAsync(service));
            }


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

            if (faults.Count > 0)
            {
                throw new InputException(string.Join('\n', faults.Distinct()));
            }

            Console.WriteLine($"{parsed.GetValue(Options.Config)} is valid.");
            return 0;
        });
        return command;
    }

    private static async Task<string[]> CheckAsync(Service service)
    {
        try
        {
            Print(service, service.Check().Concat(service.Context.Tls.Check()));
            Print(service, await TableCheck.OfAsync(service));

            return [];
        }
        catch (InputException fault)
        {
            return [fault.Message];
        }
    }

    private static void Print(Service service, IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
        {
            var severity = finding.IsWarning ? "warning: " : "";
            Console.WriteLine(Printable.Of($"{service.Context.Name}: {severity}{finding.Text}"));
        }
    }

    private static IEnumerable<(string Name, string Address)> AddressesOf(Service service) =>
        ((service as IRoutingElement)?.Sip ?? (service as PsapdService)?.Sip ?? [])
        .Select(listener => listener.ToString())
        .Append($"tcp:{service.Context.Http.Host}:{service.Context.Http.Port}")
        .Select(address => (service.Context.Name, address));
}
