using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using NetTopologySuite.Geometries.Prepared;
using Ng911.Location;

namespace Ng911.Bench;

/// <summary>How fast LoST answers, and what a cached boundary saves.</summary>
internal static class LostBenchmarks
{
    private const int Clients = 8;

    // Both ask for random points in a box that lies wholly in the United States.
    private const string Queries = """
        wrk.method = "POST"
        wrk.headers["Content-Type"] = "application/lost+xml"
        local requests, turn = {}, 0
        function init()
          for i = 1, 20000 do
            requests[i] = wrk.format(nil, nil, nil, string.format([[<findService xmlns="urn:ietf:params:xml:ns:lost1">
              <location id="a" profile="geodetic-2d">
              <Point xmlns="http://www.opengis.net/gml" srsName="urn:ogc:def:crs:EPSG::4326">
              <pos>%f %f</pos></Point></location><service>urn:service:sos</service></findService>]],
              33 + 8 * math.random(), -114 + 32 * math.random()))
          end
        end
        function request() turn = turn % #requests + 1; return requests[turn] end
        """;

    private const string Query = """
        \set y random(33000000, 41000000)
        \set x random(-114000000, -82000000)
        SELECT uri FROM ng911_lost.boundaries WHERE ST_Intersects(shape, ST_SetSRID(ST_Point(:x / 1e6, :y / 1e6), SRID)) LIMIT 1;
        """;

    public static async Task<bool> ThroughputAsync()
    {
        var postgres = new Postgres();
        await postgres.InitializeAsync();
        try
        {
            using var site = new Site();
            site.Configuration["Database"] = postgres.ConnectionString;
            await site.Add("lost", "Lost", new { Boundaries = Outlines.Counties.Write(site, "example.org"), Resolver = "memory" })
                .StartAsync();
            var srid = await ChildProcess.OutputOfAsync(
                "psql", "-At", "-c", "ANALYZE", "-c", "SELECT ST_SRID(shape) FROM ng911_lost.boundaries LIMIT 1", "-q",
                postgres.Url);
            var query = site.Files.Write("query.sql", Query.Replace("SRID))", $"{srid.Trim()}))"));
            await RateAsync(site, seconds: 10);

            // The two take turns, so that the machine's moods fall on both.
            List<double> ratios = [];
            while (ratios.Count < 7)
            {
                var ours = await RateAsync(site, seconds: 3);
                var theirs = NumberAfter("tps = ", await ChildProcess.OutputOfAsync(
                    "pgbench", "-n", "-M", "prepared", "-c", $"{Clients}", "-T", "3", "-f", query, postgres.Url));
                ratios.Add(ours / theirs);
                Console.WriteLine(
                    $"With {Clients} clients: findService {ours:F0} a second, PostGIS {theirs:F0}, {ratios[^1]:F2} times.");
            }

            return ratios.Order().ElementAt(3) >= 1;
        }
        finally
        {
            await postgres.DisposeAsync();
        }
    }

    /// <summary>Queries a second to the site's LoST server, once it is warm.</summary>
    public static async Task<double> RateAsync(Site site)
    {
        await RateAsync(site, seconds: 10);
        return await RateAsync(site, seconds: 10);
    }

    /// <summary>The thesis's Table 4.4: the expected time is the hit time plus the miss penalty times the miss rate.</summary>
    public static async Task<bool> CachingAsync()
    {
        using var site = new Site();
        var states = new Outlines("states");
        var file = states.Write(site, "example.org", detail: 3);
        await site.Add("original", "Lost", new { Boundaries = file, BoundaryPoints = 0 })
            .Add("simple", "Lost", new { Boundaries = file, BoundaryPoints = 100 })
            .StartAsync();
        Console.WriteLine(
            "| State | Boundary | Points | Hit, µs | Miss, µs | Miss rate | Expected, µs |\n|---|---|--:|--:|--:|--:|--:|");
        string[] names = ["District of Columbia", "Utah", "Massachusetts", "New York", "Texas"];
        var cases = names.SelectMany(name => new[] { (name, "original"), (name, "simple") }).ToList();

        // The first rounds warm the code up, and have the server simplify each boundary.
        const int Rounds = 4;
        foreach (var (turn, (name, server)) in Enumerable.Repeat(cases, Rounds).SelectMany(each => each).Index())
        {
            using var client = new LostClient([new Uri(site.Url(server, "/lost"))], TimeProvider.System);
            var places = Outlines.PointsIn(states.Areas.Single(area => area.Name == name).Ground, new Random(44)).Take(20_000)
                .Select(point => new Place { Shape = new PointShape(new(point.Y, point.X)) }).ToList();
            var row = await RowAsync(client, places);
            Console.Write(turn < (Rounds - 1) * cases.Count ? "" : $"| {name} | {server} | {row} |\n");
        }

        return true;
    }

    private static async Task<double> RateAsync(Site site, int seconds)
    {
        var report = await ChildProcess.OutputOfAsync(
            "wrk", "-t", "1", "-c", $"{Clients}", "-d", $"{seconds}", "-s", site.Files.Write("queries.lua", Queries),
            site.Url("lost", "/lost"));
        Xunit.Assert.DoesNotContain("Non-2xx", report);

        // An error would come in a 200 too, and sooner than a mapping.
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var outcomes = Regex.Matches(await http.GetStringAsync(site.Url("lost", "/metrics")), """outcome="(\w+)".*\} (\d+)""")
            .ToLookup(
                line => line.Groups[1].Value == "found", line => long.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture));
        Xunit.Assert.True(outcomes[true].Sum() > 1000 * outcomes[false].Sum(), "The server did not find the points.");
        return NumberAfter("Requests/sec:", report);
    }

    // As in the thesis, the client keeps the first boundary alone. Ours would also keep the exact one after a miss.
    private static async Task<string> RowAsync(LostClient client, List<Place> places)
    {
        const string Sos = "urn:service:sos";
        var cache = new MappingCache(client, TimeProvider.System);
        var kept = (PolygonShape)(await cache.FindServiceAsync(places[0], Sos, Eventually.Limit)).Mapping!.Boundary.Single();
        var region = PreparedGeometryFactory.Prepare(kept.Footprint());
        var isInside = places.ToLookup(place => region.ContainsProperly(place.Shape!.Footprint()));
        var hit = await MedianAsync(isInside[true], async place => await cache.FindServiceAsync(place, Sos, Eventually.Limit));
        var miss = await MedianAsync(isInside[false].Take(200), place => client.FindServiceAsync(place, Sos, Eventually.Limit));
        var rate = (double)isInside[false].Count() / places.Count;
        return $"{kept.Vertices.Count + 1:N0} | {hit:F1} | {(rate == 0 ? "" : $"{miss:N0}")} | {rate:F3} | "
            + $"{hit + (miss * rate):F1}";
    }

    private static async Task<double> MedianAsync(IEnumerable<Place> places, Func<Place, Task> ask)
    {
        List<double> microseconds = [];
        foreach (var place in places)
        {
            var started = Stopwatch.GetTimestamp();
            await ask(place);
            microseconds.Add(Stopwatch.GetElapsedTime(started).TotalMicroseconds);
        }

        return microseconds.Order().ElementAtOrDefault(microseconds.Count / 2);
    }

    private static double NumberAfter(string label, string report) =>
        double.Parse(Regex.Match(report, $@"{label}\s*([\d.]+)").Groups[1].Value, CultureInfo.InvariantCulture);
}
