using System.Diagnostics;
using Ng911.Location;

namespace Ng911.Bench;

/// <summary>
/// Imports a million made-up address points from each format, beside a running server. The target is 120 s and 1 GB.
/// </summary>
internal static class AddressImport
{
    private const int Streets = 20_000;
    private const int HousesInAStreet = 50;

    public static async Task<bool> RunAsync()
    {
        using var files = new Scratch();
        var table = files.PathOf("houses.csv");
        await File.WriteAllLinesAsync(table, Rows());
        async Task<string> ConvertAsync(string name, string system)
        {
            await ChildProcess.OutputOfAsync(
                "ogr2ogr", "-oo", "X_POSSIBLE_NAMES=Longitude", "-oo", "Y_POSSIBLE_NAMES=Latitude", "-s_srs", "EPSG:4326",
                "-t_srs", system,
                "-lco", "SPATIAL_INDEX=NO", files.PathOf(name), table);
            return files.PathOf(name);
        }

        var postgres = new Postgres();
        await postgres.InitializeAsync();
        try
        {
            Console.WriteLine(
                "| File | Store | Import | Its peak memory | Then in use after | The server's peak memory "
                + "|\n|---|---|---|---|---|---|");
            return await MeasureAsync("CSV", table, null)
                & await MeasureAsync("GeoJSON", await ConvertAsync("houses.geojson", "EPSG:4326"), postgres)
                & await MeasureAsync("Shapefile, State Plane", await ConvertAsync("houses.shp", "EPSG:2262"), null)
                & await MeasureAsync("GeoPackage, UTM", await ConvertAsync("houses.gpkg", "EPSG:26918"), postgres);
        }
        finally
        {
            await postgres.DisposeAsync();
        }
    }

    private static IEnumerable<string> Rows() =>
        Enumerable.Range(0, Streets * HousesInAStreet).Select(index =>
        {
            var (street, house) = Math.DivRem(index, HousesInAStreet);
            var (longitude, latitude) = (-78.1 + (street % 100 * 0.01) + (house * 0.0002), 42.7 + (street / 100 * 0.0045));
            return $"urn:emergency:uid:gis:SSAP:{index}:example.org,2030-01-01,US,NY,Demo County,Town "
                + $"{street / 1000},{14000 + (street / 500)},"
                + $"{house + 1},North,Name{street % 1000},Street,{longitude:F6},{latitude:F6}";
        }).Prepend("NGUID,DateUpdate,Country,A1,A2,A3,Post_Code,Add_Number,St_PreDir,St_Name,St_PosTyp,Longitude,Latitude");

    private static async Task<bool> MeasureAsync(string format, string file, Postgres? postgres)
    {
        using var site = new Site();
        var name = $"lost{Peer.Token()}";
        site.Configuration["Database"] = postgres?.ConnectionString;
        await site.Add(
            name,
            "Lost",
            new { Boundaries = site.Squares("psaps.geojson", (Bodies.Rochester, "sip:psap@example.org", "urn:service:sos")) })
            .StartAsync();

        var (clock, peak) = (Stopwatch.StartNew(), 0.0);
        using var import = new ChildProcess(Site.Launcher, ["boundaries", "import", file, "--config", site.ConfigPath]);
        for (; !import.HasExited; await Task.Delay(50))
        {
            peak = Math.Max(peak, Usage.PeakMegabytes(import.Id));
        }

        var seconds = clock.Elapsed.TotalSeconds;
        Xunit.Assert.True(await import.ExitAsync() == 0
            && import.Output.Contains("1,000,000 address points"), import.Output + import.Errors);
        using var client = new LostClient([new Uri(site.Url(name, "/lost"))], TimeProvider.System);
        var house = new Place { Civic = new([new("HNO", "7"), new("RD", "N Name5 St"), new("A3", "Town 10")]) };
        await Eventually.True(async () => (await client.MatchAsync(house, Eventually.Limit)).Match is not null);
        Console.WriteLine(
            $"| {format} | {(postgres is null ? "SQLite" : "PostGIS")} | {seconds:0} s | {peak:0} MB | "
            + $"{clock.Elapsed.TotalSeconds - seconds:0} s "
            + $"| {Usage.PeakMegabytes(site.ProcessOf(name)):0} MB |");
        return seconds < 120 && peak < 1024;
    }
}
