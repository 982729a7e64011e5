using Ng911.Location;

namespace Ng911.Demo;

/// <param name="County">The county's FIPS code, whose first two digits are its state's.</param>
internal sealed record DemoPsap(string Service, string Name, string County, string Esrp, string Town, Position Downtown);

/// <summary>The five PSAPs of the US Department of Transportation's NG9-1-1 proof of concept.</summary>
internal static class DemoPlaces
{
    public const string East = "esrp-east";
    public const string West = "esrp-west";

    /// <summary>The first of each ESRP's PSAPs is its default route.</summary>
    public static readonly DemoPsap[] Psaps =
    [
        new("monroe", "Monroe County, NY", "36055", East, "Rochester", new(43.1566, -77.6088)),
        new("allen", "Allen County, IN", "18003", East, "Fort Wayne", new(41.0793, -85.1394)),
        new("king", "King County, WA", "53033", West, "Seattle", new(47.6062, -122.3321)),
        new("ramsey", "Ramsey County, MN", "27123", West, "Saint Paul", new(44.9537, -93.0900)),
        new("lewis-and-clark", "Lewis and Clark County, MT", "30049", West, "Helena", new(46.5891, -112.0391)),
    ];

    /// <summary>The first PSAP's, all made up.</summary>
    public static readonly (string Kind, string Name)[] Responders =
        [("police", "Demo Police"), ("fire", "Demo Fire"), ("ems", "Demo Ambulance")];

    public static DemoPsap Monroe => Psaps[0];

    public static DemoPsap King => Psaps[2];

    public static string NameOf(string esrp) => esrp == East ? "ESRP East" : "ESRP West";
}
