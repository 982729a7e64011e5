using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Ng911.Location;
using Ng911.Rescue.Aprs;
using Ng911.Rescue.People;
using Ng911.Sip;

namespace Ng911.Demo;

/// <summary>The demo's rescue team: their phones, their radio tracker, and their walk.</summary>
internal sealed partial class DemoSearchers
{
    public const double SectorWidth = 400;
    public const double SectorHeight = 300;

    public static readonly Person Medic = new("medic", "Medic", "+15855550101", ["first aid"]);
    public static readonly Person Handler = new("handler", "Dog handler", "+15855550102", ["dog"]);
    public static readonly Person Climber = new("climber", "Climber", "+15855550103", ["rope"]);
    public static readonly Person Visitor = new("you", "You", "+15855550104", []);

    private readonly ConcurrentQueue<(string Number, string Text)> _texts = [];
    private readonly SimulatedTracker _tracker = new(DemoRadio.Callsign) { Interval = TimeSpan.FromSeconds(1) };
    private readonly DemoNetwork _network;

    public DemoSearchers(DemoNetwork network)
    {
        _network = network;
        network.Texters.Received += (number, text) => _texts.Enqueue((number, text));
    }

    /// <summary>Where the missing person was last seen.</summary>
    public static Position Home => DemoPlaces.Monroe.Downtown;

    /// <summary>So many metres east and north of <see cref="Home"/>.</summary>
    public static Position At(double east, double north) => new(
        Home.Latitude + (north / 111_100),
        Home.Longitude + (east / (111_500 * Math.Cos(double.DegreesToRadians(Home.Latitude)))));

    /// <summary>The steps of a walk to and fro across a sector, in four lanes from its south-west corner.</summary>
    public static Position Step((double East, double North) corner, int step)
    {
        var (lane, along) = Math.DivRem(step, 5);
        return At(corner.East + 25 + (87.5 * (lane % 2 == 0 ? along : 4 - along)), corner.North + 45 + (70 * lane));
    }

    /// <summary>The link in someone's call-out, once its text has come.</summary>
    public async Task<Uri> CallOutOfAsync(Person person) => new(Link().Match(await TextOfAsync(person, "call-out")).Value);

    /// <summary>Waits for someone to get a text with some words in it.</summary>
    public async Task<string> TextOfAsync(Person person, string words)
    {
        while (true)
        {
            if (_texts.FirstOrDefault(text => text.Number == person.Phone && text.Text.Contains(words)).Text is { } found)
            {
                return found;
            }

            await Task.Delay(20);
        }
    }

    public Task TextAsync(Person person, string text) => _network.Texters.SendAsync(person.Phone, text, DemoNetwork.RescueNumber);

    /// <summary>Does what their page would.</summary>
    public async Task PressAsync(Person person, string route, Func<string, object> bodyWithId) =>
        await new DemoApi(_network.HttpOf(DemoNetwork.Rescue), (await CallOutOfAsync(person)).Fragment[1..])
            .DoAsync($"POST field/{route}", bodyWithId(Tokens.New()));

    public Task TransmitAsync(Position at, bool isHeard) =>
        _tracker.Move(DateTimeOffset.UtcNow, at) is { } packet && isHeard
            ? _network.Radio.RelayAsync(packet)
            : Task.CompletedTask;

    [GeneratedRegex(@"http\S+#\S+")]
    private static partial Regex Link();
}
