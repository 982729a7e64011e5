using System.CommandLine;
using System.Net;
using System.Net.NetworkInformation;
using Ng911.Platform;
using Ng911.Platform.Configuration;

namespace Ng911.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { DefaultValueFactory = _ => "ng911.json" };
        var address = new Option<string>("--address")
        {
            Description = "This machine's IP address, at which phones, browsers and carriers reach it.",
            HelpName = "IP",
            DefaultValueFactory = _ => "127.0.0.1",
        };
        var name = new Option<string>("--name") { Description = "The call centre's.", DefaultValueFactory = _ => "My PSAP" };
        var schema = new Option<bool>("--schema") { Description = "Only write the schema afresh, as after an upgrade." };
        var command = new Command("init", "Write a commented starting configuration, and a JSON schema for editors.")
        {
            file, address, name, schema,
        };
        command.SetAction(parsed =>
        {
            var start = new StartingConfiguration(parsed.GetRequiredValue(file));
            if (!parsed.GetValue(schema))
            {
                var at = AddressIn(parsed.GetRequiredValue(address));
                start.Write(at, NameIn(parsed.GetRequiredValue(name)));
                if (!IPAddress.IsLoopback(at) && !NetworkInterface.GetAllNetworkInterfaces()
                    .Any(card => card.GetIPProperties().UnicastAddresses.Any(own => own.Address.Equals(at))))
                {
                    Console.WriteLine($"warning: {at} is not an address of this machine, so the services will not start here.");
                }

                Console.WriteLine($"Wrote {parsed.GetValue(file)}. Its comments say what to do next.");
            }

            start.WriteSchema();
            Console.WriteLine($"Wrote {start.SchemaPath}, for editors.");
        });
        return command;
    }

    private static IPAddress AddressIn(string text) =>
        ValueForms.Address.Read(text) is (true, { } address) && address.GetAddressBytes().Any(part => part != 0)
            ? address
            : throw new InputException($"--address {text} is not one machine's address; give {ValueForms.Address.Description}.");

    private static string NameIn(string text) => ValueForms.Text.Read(text.Trim()) is (true, { } name)
        ? name
        : throw new InputException($"--name must be {ValueForms.Text.Description}.");
}
