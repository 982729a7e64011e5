using System.Globalization;
using System.Xml.Linq;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Demo;

/// <summary>A made-up caller. Numbers are from the 555-01xx block, which is set aside for fiction.</summary>
/// <param name="Line">RFC 7852's service type.</param>
internal sealed record DemoCaller(string Number, string Line, Place? Place)
{
    private static int _made;

    public string? Language { get; init; }

    /// <summary>Whether they are going up in an elevator, and their phone keeps saying which floor.</summary>
    public bool IsRiding { get; init; }

    public bool HasCrashed { get; init; }

    /// <summary>How long they stay on the line.</summary>
    public TimeSpan Duration { get; init; } = TimeSpan.FromMinutes(10);

    public IEnumerable<BodyPart> Data
    {
        get
        {
            XNamespace service = "urn:ietf:params:xml:ns:EmergencyCallData:ServiceInfo";
            XNamespace crash = "http://www.veds.org/acn/1.0";
            var serviceType = new XElement(service + "ServiceType", Line);
            yield return Block("ServiceInfo", new XElement(service + "EmergencyCallData.ServiceInfo", serviceType));
            if (HasCrashed)
            {
                (string Name, object Value)[] facts =
                [
                    ("ItemMakeName", "Example Motors"), ("ItemModelYearDate", 2024), ("AirbagDeployedIndicator", true),
                    ("SevereInjuryIndicator", true), ("VehicleFireIndicator", false), ("VehicleSeatOccupiedIndicator", true),
                ];
                var elements = facts.Select(fact => new XElement(crash + fact.Name, fact.Value));
                yield return Block("VEDS", new XElement(crash + "AutomatedCrashNotification", elements));
            }
        }
    }

    public static string NextNumber() => $"+1585555{110 + (Interlocked.Increment(ref _made) % 90):0000}";

    public static DemoCaller At(Position position) => new(NextNumber(), "wireless", Mobile(position, 25));

    /// <summary>The callers of an ordinary shift, in turn.</summary>
    public static DemoCaller Ordinary(int turn)
    {
        var (number, street, at) = DemoStreets.Houses[Random.Shared.Next(DemoStreets.Houses.Count)];
        Dictionary<string, string> address = new()
        {
            ["country"] = "US",
            ["A1"] = "NY",
            ["A3"] = "Rochester",
            ["HNO"] = number.ToString(CultureInfo.InvariantCulture),
            ["RD"] = street,
            ["STS"] = "Street",
            ["FLR"] = Random.Shared.Next(2, 12).ToString(CultureInfo.InvariantCulture),
        };
        var indoors = Mobile(at, 18) with { Civic = new CivicAddress(address), Method = "802.11" };
        DemoCaller caller = (turn % 6) switch
        {
            0 => new(NextNumber(), "wireless", indoors),
            3 => new(NextNumber(), "wireless", indoors) { IsRiding = true },
            1 => new(NextNumber(), "wireless", Mobile(at, 8)) { HasCrashed = true },
            2 => new(NextNumber(), "wireless", Mobile(at, 60)) { Language = "es" },
            4 => new(NextNumber(), "wireless", Mobile(at, 900) with { Method = "Cell" }),
            _ => new(NextNumber(), "digital", null),
        };
        return caller with { Duration = TimeSpan.FromSeconds(Random.Shared.Next(50, 110)) };
    }

    private static Place Mobile(Position at, double metres) => new()
    {
        Shape = new CircleShape(at, metres),
        Method = "A-GPS",
        Confidence = new Confidence(90),
        Timestamp = DateTimeOffset.UtcNow,
    };

    private static BodyPart Block(string kind, XElement content) => new(
        $"application/EmergencyCallData.{kind}+xml",
        System.Text.Encoding.UTF8.GetBytes(content.ToString()),
        $"{Tokens.New()}@demo.invalid");
}
