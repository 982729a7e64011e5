using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace Ng911.Bench;

/// <summary>Each job at one size and at ten times that. The figures are for reading; none is a target.</summary>
internal static class Growth
{
    public static async Task<bool> RunAsync()
    {
        Console.WriteLine("| What | Measure | 1× | 10× |\n|---|---|--:|--:|");
        await CompareAsync("Boundary vertices", BoundariesAsync);
        await CompareAsync("Subscribers", SubscribersAsync);
        await CompareAsync("Queued calls", QueueAsync);
        await CompareAsync("Calls in the log", LogAsync);
        return true;
    }

    private static async Task CompareAsync(string what, Func<int, Task<(string Measure, string Value)[]>> measure)
    {
        foreach (var (small, large) in (await measure(1)).Zip(await measure(10)))
        {
            Console.WriteLine($"| {(small.Measure == "" ? what : "")} | {small.Measure} | {small.Value} | {large.Value} |");
        }
    }

    private static async Task<double> SecondsAsync(Func<Task> work)
    {
        var started = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static async Task<(string, string)[]> BoundariesAsync(int scale)
    {
        using var site = new Site();
        site.Add("lost", "Lost", new { Boundaries = Outlines.Counties.Write(site, "example.org", scale) });
        var start = await SecondsAsync(() => site.StartAsync());
        return
        [
            ("", $"{Outlines.Counties.Areas.Sum(area => area.Ground.NumPoints) * scale:N0}"), ("first start", $"{start:F1} s"),
            ("queries a second", $"{await LostBenchmarks.RateAsync(site):N0}"),
            ("memory", $"{Usage.Megabytes(site.ProcessOf("lost")):F0} MB"),
        ];
    }

    private static async Task<(string, string)[]> SubscribersAsync(int scale)
    {
        using var site = new Site();
        var rows = Enumerable.Range(0, 100_000 * scale).Select(
            index => $"+1585{2_000_000 + index},43.{index:000000},-77.6,US,NY,Rochester,{index % 900},Street {index / 900}");
        await File.WriteAllLinesAsync(
            site.Files.PathOf("subscribers.csv"), rows.Prepend("id,latitude,longitude,country,A1,A3,HNO,RD"));
        site.Add("gateway", "BorderGateway", new { DefaultRoute = "sip:127.0.0.1:9", Subscribers = "subscribers.csv" });
        var start = await SecondsAsync(() => site.StartAsync());
        return
        [
            ("", $"{100_000 * scale:N0}"),
            ("start", $"{start:F1} s"),
            ("memory", $"{Usage.Megabytes(site.ProcessOf("gateway")):F0} MB"),
        ];
    }

    private static async Task<(string, string)[]> QueueAsync(int scale)
    {
        using var rig = new CallCentreRig();
        await rig.StartAsync();
        await CallCentreRig.RepeatAsync(100 * scale, rig.CallAsync);
        await Task.Delay(TimeSpan.FromSeconds(5));
        var before = Usage.CpuMilliseconds(rig.Process);
        await Task.Delay(TimeSpan.FromSeconds(5));
        var busy = (Usage.CpuMilliseconds(rig.Process) - before) / 5000;
        return [("", $"{100 * scale:N0}"), ("of one core", $"{busy:P0}"), ("listing them", await MedianAsync(rig, "/calls"))];
    }

    private static async Task<(string, string)[]> LogAsync(int scale)
    {
        using var rig = new CallCentreRig();
        await rig.StartAsync();
        await rig.CallAsync();
        await rig.GetAsync("/log");
        double indexing;
        await using (var database = new SqliteConnection($"Data Source={rig.Site.Files.PathOf("data/psap.db")};Pooling=false"))
        {
            await database.OpenAsync();
            await using var copy = database.CreateCommand();
            copy.CommandText = """
                CREATE TEMP TABLE copies AS
                WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < @count)
                SELECT n, printf('%024x', n) AS id FROM numbers;
                INSERT INTO calls (id, kind, call_id, incident_id, service, caller_key, languages, routing, arrived_at, outcome)
                SELECT copies.id, kind, call_id || n, incident_id || n, service, '+1585' || (2000000 + n), '', '',
                       arrived_at - n * 30000, 'completed'
                FROM (SELECT * FROM calls LIMIT 1), copies;
                INSERT INTO call_locations
                SELECT id, 0, received_at, source, pidf_lo, (n % 900) || ' Street' || (n / 900) || ', Rochester'
                FROM (SELECT * FROM call_locations LIMIT 1), copies;
                """;
            copy.Parameters.AddWithValue("count", 100_000 * scale);
            await copy.ExecuteNonQueryAsync();

            // One call is in progress, and is indexed only when it ends.
            copy.CommandText = "SELECT count(*) FROM (SELECT 1 FROM unindexed_calls LIMIT 100)";
            indexing = await SecondsAsync(async () =>
            {
                while (await copy.ExecuteScalarAsync() is 100L)
                {
                    await Task.Delay(TimeSpan.FromSeconds(1));
                }
            });
        }

        return
        [
            ("", $"{100_000 * scale:N0}"), ("the latest page", await MedianAsync(rig, "/log")),
            ("indexing them", $"{indexing:F0} s"),
            ("a common word", await MedianAsync(rig, "/log?q=rochester")),
            ("one number, over all time", await MedianAsync(rig, "/log?q=585-205-0000")),
            ("one address, over all time", await MedianAsync(rig, "/log?q=777%20street55,")),
        ];
    }

    private static async Task<string> MedianAsync(CallCentreRig rig, string path)
    {
        List<double> seconds = [];
        while (seconds.Count < 5)
        {
            seconds.Add(await SecondsAsync(async () => Xunit.Assert.NotEqual("[]", await rig.GetAsync(path))));
        }

        return $"{seconds.Order().ElementAt(2) * 1000:N0} ms";
    }
}
