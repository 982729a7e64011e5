using System.CommandLine;
using System.Globalization;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

/// <summary>The options that several commands take.</summary>
internal static class Options
{
    public static Option<string> Config { get; } =
        new("--config") { Description = "The configuration file.", HelpName = "FILE", Required = true };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON, for scripts." };

    public static Option<string> At { get; } =
        new("--at") { Description = "The caller's position in degrees.", HelpName = "LAT,LON" };

    public static Option<double> Radius { get; } = new("--radius") { Description = "Its uncertainty.", HelpName = "METRES" };

    public static Option<string> Urn { get; } = new("--urn")
    {
        Description = "The service to ask for, such as urn:service:test.sos.",
        DefaultValueFactory = _ => ServiceUrn.Sos.Name,
    };

    public static Option<string> Service { get; } =
        new("--service") { Description = "Which of the file's services is meant.", HelpName = "NAME" };

    public static Option<string> Text(string name, string form, string description) =>
        new(name) { Description = description, HelpName = form };

    public static Option<double> Number(string name, double usual, string description) =>
        new(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => usual };

    public static TimeSpan SecondsIn(ParseResult parsed, Option<double> option) =>
        parsed.GetValue(option) is >= 0 and <= 86_400 and var seconds
        ? TimeSpan.FromSeconds(seconds)
        : throw new InputException($"{option.Name} must be from 0 to 86400.");

    public static Deployment DeploymentIn(ParseResult parsed) => ServiceKinds.Load(parsed.GetRequiredValue(Config));

    /// <summary>The service that <c>--service</c> names, or else one instance of each.</summary>
    public static IEnumerable<Service> ServicesIn(ParseResult parsed) => parsed.GetValue(Service) is { } name
        ? [DeploymentIn(parsed).Named(name)]
        : DeploymentIn(parsed).Services.DistinctBy(service => service.Context.StoreName);

    public static T ServiceIn<T>(ParseResult parsed, string kind)
        where T : Service => ServicesIn(parsed).OfType<T>().ToList() switch
        {
            [var only] => only,
            [] => throw new InputException($"This needs a service of the kind {kind}."),
            var several => throw new InputException(
                $"Choose one with --service: {string.Join(", ", several.Select(each => each.Context.Name))}."),
        };

    public static async Task OnDatabaseAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            throw new InputException($"The database cannot be used: {error.Message}", error);
        }
    }

    public static ServiceUrn ServiceIn(ParseResult parsed) => ServiceUrn.Read(parsed.GetRequiredValue(Urn))
        ?? throw new InputException($"--urn {parsed.GetValue(Urn)} is not an emergency service; try urn:service:sos.");

    public static Place? PlaceIn(ParseResult parsed)
    {
        if (parsed.GetValue(At) is not { } text)
        {
            return null;
        }

        if (text.Split(',') is not [var north, var east]
            || !double.TryParse(north, NumberStyles.Float, CultureInfo.InvariantCulture, out var latitude)
            || !double.TryParse(east, NumberStyles.Float, CultureInfo.InvariantCulture, out var longitude)
            || new Position(latitude, longitude) is not { IsValid: true } position)
        {
            throw new InputException(
                $"--at {text} is not a position; give latitude (±90) and then longitude (±180), such as 43.1566,-77.6088.");
        }

        var radius = parsed.GetValue(Radius);
        Shape shape = radius == 0 ? new PointShape(position) : new CircleShape(position, radius);
        return shape.IsValid ? new Place { Shape = shape } : throw new InputException($"--radius {radius} is out of range.");
    }
}
