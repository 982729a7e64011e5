using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ng911.EndToEnd.Tests.Sms;

namespace Ng911.EndToEnd.Tests.Rescue;

/// <summary>A rescue service behind a text gateway, with a stand-in for the SMS provider.</summary>
internal sealed class RescueSite
{
    public const string Number = "+15855550100";
    public const string Token = "hand-it-over";

    private readonly Site _site;
    private readonly WebServer _provider;

    /// <param name="settings">Further settings of the rescue service.</param>
    public RescueSite(Site site, object? settings = null)
    {
        (_site, _provider) = (site, site.Own(new WebServer(_ => Task.FromResult<string?>("ok"))));
        site.Add("rescue", "Rescue", settings).Add("sms", "SmsGateway", new
        {
            DefaultRoute = site.Uri("psap"),
            Webhook = new { Token, SendUrl = $"{_provider.Url}/send", PublicUrl = site.Url("sms", "/sms") },
            ServiceNumbers = new[] { new { Number = "(585) 555-0100", Route = site.Uri("rescue") } },
        });
        var rescue = site.Configuration["Services"]!["rescue"]!;
        (rescue["Token"], rescue["Sms"]) = (Token, new JsonObject { ["Gateway"] = site.Uri("sms"), ["Number"] = Number });
    }

    public Login Login { get; private set; } = null!;

    public Api Api { get; private set; } = null!;

    /// <summary>The operation's path in the API.</summary>
    public string Path { get; private set; } = "";

    public static object Spot(double latitude, double longitude) => new { latitude, longitude };

    public static IEnumerable<string> Lines(JsonNode operation) =>
        operation["log"]!.AsArray().Select(line => $"{line!["type"]} {line["team"]} {line["by"]}: {line["text"]}");

    public async Task SignInAsync()
    {
        Login = await _site.AddUserAsync("lead", "rescue");
        Api = await Api.SignInAsync(_site, "rescue", Login);
    }

    public async Task OpenAsync()
    {
        await SignInAsync();
        Path = $"/operations/{(await Api.DoAsync("POST /operations", new { name = "Walker overdue" }))["id"]}";
    }

    public Task<JsonNode> DoAsync(string method, string route, object? body = null) =>
        Api.DoAsync($"{method} {Path}{route}", body);

    public Task<JsonNode> LogsAsync(string words) => Api.UntilAsync(Path, view => Lines(view).Any(line => line.Contains(words)));

    /// <returns>The token of their link.</returns>
    public async Task<string> CallOutAsync(string name, string phone)
    {
        await Api.DoAsync("POST /people", new { id = name, name, phone, skills = Array.Empty<string>() });
        await DoAsync("POST", "/call-out", new { people = new[] { name } });
        return Regex.Match(await TextToAsync(phone, "call-out"), @"#(\w+)").Groups[1].Value;
    }

    /// <summary>Waits for a text with some words to reach the provider, and returns a field of that request.</summary>
    public async Task<string> TextToAsync(string phone, string words, string field = "text", string from = Number)
    {
        int IndexOf() =>
            TextSite.Sent(_provider, "text").Zip(TextSite.Sent(_provider, "to"), TextSite.Sent(_provider, "from")).ToList()
            .FindIndex(sent => sent.First!.Contains(words) && sent.Second == phone && sent.Third == from);
        await Eventually.True(() => IndexOf() >= 0, $"{phone} gets \"{words}\"");
        return TextSite.Sent(_provider, field)[IndexOf()]!;
    }

    public async Task TextFromAsync(string phone, string text, string to = Number)
    {
        using var form = new FormUrlEncodedContent([new("from", phone), new("to", to), new("text", text)]);
        (await Site.Client.PostAsync(_site.Url("sms", $"/sms?token={Token}"), form)).EnsureSuccessStatusCode();
    }

    public Task<HttpResponseMessage> PostAsync(string path, string text, string token, string type = "text/plain") =>
        Site.Client.SendAsync(
        new HttpRequestMessage(HttpMethod.Post, _site.Url("rescue", path))
        {
            Headers = { Authorization = new("Bearer", token) },
            Content = new StringContent(text, new MediaTypeHeaderValue(type)),
        });
}
