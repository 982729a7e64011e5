using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Ng911.Platform;
using Ng911.Platform.Accounts;

namespace Ng911.Demo;

/// <summary>A service's HTTP API, as the demo's robots use it.</summary>
internal sealed record DemoApi(string Root, string Token)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public string SignInLink => $"{Root}/#sign-in={Token}";

    public static async Task<DemoApi> SignInAsync(string root, string name, Credentials credentials) => new(
        root, (string?)(await new DemoApi(root, "").TryAsync("POST login", new { name, credentials.Password }))?["token"] ?? "");

    /// <param name="route">Such as "PUT calls/1/hold".</param>
    /// <exception cref="InputException">It was refused.</exception>
    public async Task<JsonNode> DoAsync(string route, object? body = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(route.Split(' ')[0]), $"{Root}/api/{route.Split(' ')[1]}");
        request.Headers.Authorization = new("Bearer", Token);
        request.Content = body is null ? null : JsonContent.Create(body);
        using var response = await Http.SendAsync(request);
        var answer = await response.Content.ReadAsStringAsync() is { Length: > 0 } text
            ? JsonNode.Parse(text)!
            : new JsonObject();
        return response.IsSuccessStatusCode ? answer : throw new InputException($"{route} was refused: {answer["detail"]}");
    }

    /// <summary>
    /// Returns null if refused: a visitor may have deleted a robot's account or an incident type, so the step is skipped.
    /// </summary>
    public async Task<JsonNode?> TryAsync(string route, object? body = null)
    {
        try
        {
            return await DoAsync(route, body);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
