using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Ng911.Bench;

/// <summary>
/// Starts the rescue service again and again while a searcher's text waits for it. Each time, both must still write.
/// </summary>
internal sealed class RescueRestarts : IDisposable
{
    private const string Number = "+15855550100";
    private const string Searcher = "+15855550142";

    private readonly Site _site = new();
    private readonly HttpClient _api = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };
    private string _operation = "";

    public static async Task<bool> RunAsync(int restarts)
    {
        using var drill = new RescueRestarts();
        await drill.OpenAsync();
        List<double> seconds = [];
        for (var round = 0; round < restarts; round++)
        {
            try
            {
                seconds.Add((await drill.RestartAsync(round)).TotalSeconds);
            }
            catch (Exception error) when (error is TaskCanceledException or HttpRequestException or Xunit.Sdk.TrueException)
            {
                Console.WriteLine($"Restart {round + 1}: {error.Message}");
            }
        }

        Console.WriteLine(
            $"The slowest text was in the log {seconds.DefaultIfEmpty().Max():F1} s after the service was healthy.");
        Console.WriteLine($"\n{seconds.Count} passed, {restarts - seconds.Count} failed");
        return seconds.Count == restarts;
    }

    public void Dispose()
    {
        _api.Dispose();
        _site.Dispose();
    }

    private async Task OpenAsync()
    {
        _site.Add("rescue", "Rescue", new { Sms = new { Gateway = _site.Uri("sms"), Number } })
            .Add("sms", "SmsGateway", new
            {
                DefaultRoute = _site.Uri("esrp"),
                Webhook = new { Token = "drill" },
                ServiceNumbers = new[] { new { Number, Route = _site.Uri("rescue") } },
            });
        await Task.WhenAll(_site.StartAsync("sms"), _site.StartAsync("rescue"));
        var login = await _site.AddUserAsync("lead", "rescue");
        var signedIn = await PostAsync("/login", new { login.Name, login.Password });
        _api.DefaultRequestHeaders.Authorization = new("Bearer", (string?)signedIn!["token"]);
        _operation = $"/operations/{(await PostAsync("/operations", new { name = "Drill" }))!["id"]}";
        await PostAsync("/people", new { id = "pat", name = "Pat", phone = Searcher, skills = Array.Empty<string>() });
        await PostAsync($"{_operation}/call-out", new { people = (string[])["pat"] });
    }

    private async Task<TimeSpan> RestartAsync(int round)
    {
        if (int.IsEvenInteger(round))
        {
            await _site.StopAsync("rescue");
        }
        else
        {
            _site.Kill("rescue");
        }

        string[] words = [$"I need help ({round})", $"Noted ({round})"];
        using var text = new FormUrlEncodedContent([new("from", Searcher), new("to", Number), new("text", words[0])]);
        (await Site.Client.PostAsync(_site.Url("sms", "/sms?token=drill"), text)).EnsureSuccessStatusCode();
        await _site.StartAsync("rescue");
        var clock = Stopwatch.StartNew();
        await PostAsync($"{_operation}/notes", new { text = words[1] });
        await Eventually.True(
            async () => Array.TrueForAll(words, (await _api.GetStringAsync(_site.Url("rescue", $"/api{_operation}"))).Contains),
            "the text and the note are in the log");
        return clock.Elapsed;
    }

    private async Task<JsonNode?> PostAsync(string path, object body)
    {
        using var response = await _api.PostAsJsonAsync(_site.Url("rescue", $"/api{path}"), body);
        var json = await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
        return json.Length > 0 ? JsonNode.Parse(json) : null;
    }
}
