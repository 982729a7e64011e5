using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Platform;

namespace Ng911.Lost.Gis.Projections;

/// <summary>Turns what a file says of its coordinates into a <see cref="Projection"/>.</summary>
/// <remarks>
/// NAD83, ETRS89 and the other datums on the GRS 80 ellipsoid are taken as WGS 84, from which they differ by a metre or two. An
/// older datum such as NAD27 is off by up to hundreds of metres and needs correction grids, so it is refused.
/// </remarks>
internal static partial class ReferenceSystem
{
    private const string Convert = "convert it with: ogr2ogr -f GPKG -t_srs EPSG:4326 new.gpkg OLD";

    private static readonly Lazy<Dictionary<string, string[]>> Epsg = new(ReadTable);

    /// <summary>Null for a system whose coordinates are longitudes and latitudes already.</summary>
    /// <param name="system">A name such as "EPSG:2263", or well-known text (version 1, in the OGC's dialect or Esri's).</param>
    /// <exception cref="InputException">The system is not one that can be undone here.</exception>
    public static Projection? Read(string? system, string origin)
    {
        if (string.IsNullOrWhiteSpace(system) || Wgs84Name().IsMatch(system))
        {
            return null;
        }

        var name = WktName().Match(system) is { Success: true } named ? named.Groups[1].Value : system;
        var (isKnown, projection) = system.Contains('[') ? FromText(system) : FromCode(Code().Match(system).Value);
        return isKnown
            ? projection
            : throw new InputException(
                Printable.Of($"{origin} is in {name}, whose datum or projection is not known here; {Convert}"));
    }

    private static (bool, Projection?) FromCode(string code) => Epsg.Value.GetValueOrDefault(code) switch
    {
        _ when code is "3857" or "3785" or "900913" or "102100" => (true, Projection.WebMercator),
        [_, "degrees"] => (true, null),
        [_, var method, var unit, var parameters] => Known(Projection.Of(
            method, Number(unit), parameters.Split(' ').Select(pair => pair.Split('=')).Select(pair =>
                (pair[0], Number(pair[1]))))),
        _ => default,
    };

    private static (bool, Projection?) FromText(string wkt)
    {
        // A vertical system may follow, with a unit of its own.
        wkt = Vertical().Split(wkt)[0];
        var units = Unit().Matches(wkt).Select(unit => Number(unit.Groups[1].Value)).ToList();
        if (!ModernEllipsoid().IsMatch(wkt) || !Greenwich().IsMatch(wkt) || units is not [> 0.01745 and < 0.01746, ..])
        {
            return default;
        }

        var parameters = Parameter().Matches(wkt).Select(pair => (pair.Groups[1].Value, Number(pair.Groups[2].Value)));
        return Method().Match(wkt) is not { Success: true, Groups: [_, { Value: var method }] } ? (true, null)
            : WebMercator().IsMatch(wkt) ? (true, Projection.WebMercator)
            : Known(Projection.Of(method, units[^1], parameters));
    }

    private static (bool, Projection?) Known(Projection? projection) => (projection is not null, projection);

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    private static Dictionary<string, string[]> ReadTable()
    {
        using var table =
            new StreamReader(typeof(Projection).Assembly.GetManifestResourceStream(typeof(Projection), "epsg.tsv")!);
        return table.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line[0] != '#')
            .Select(line => line.Split('\t'))
            .SelectMany(row => row[0].Split(' '), KeyValuePair.Create<string[], string>)
            .ToDictionary(pair => pair.Value, pair => pair.Key);
    }

    [GeneratedRegex(@"(^|[:/])(4326|4979|CRS:?8[34]h?|WGS ?84)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Wgs84Name();

    [GeneratedRegex(@"[0-9]+\z")]
    private static partial Regex Code();

    [GeneratedRegex(@"^\s*\w+\s*\[\s*""([^""]*)""")]
    private static partial Regex WktName();

    [GeneratedRegex(@"VERT_?CS\s*\[")]
    private static partial Regex Vertical();

    [GeneratedRegex(@"\bUNIT\s*\[\s*""[^""]*""\s*,\s*([^,\]]+)")]
    private static partial Regex Unit();

    [GeneratedRegex(@"SPHEROID\s*\[\s*""[^""]*""\s*,\s*6378137(\.0*)?\s*,\s*298\.2572")]
    private static partial Regex ModernEllipsoid();

    [GeneratedRegex(@"PRIMEM\s*\[\s*""[^""]*""\s*,\s*0(\.0*)?\s*[,\]]")]
    private static partial Regex Greenwich();

    [GeneratedRegex(@"PROJECTION\s*\[\s*""([^""]*)""")]
    private static partial Regex Method();

    [GeneratedRegex(@"PARAMETER\s*\[\s*""([^""]*)""\s*,\s*([^,\]]+)")]
    private static partial Regex Parameter();

    // The OGC's text calls it a Mercator on the ellipsoid, which would be some 20 km out.
    [GeneratedRegex("Pseudo.Mercator|Mercator_Auxiliary_Sphere|Web.Mercator", RegexOptions.IgnoreCase)]
    private static partial Regex WebMercator();
}
