using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

/// <summary>A PSAP's HTTP API, as one signed-in user.</summary>
internal sealed class Api(string root, string? token)
{
    public string? Token => token;

    public static async Task<Api> SignInAsync(Site site, string service, Login login)
    {
        var anonymous = new Api(site.Url(service, "/api"), null);
        var signedIn = await anonymous.DoAsync("POST /login", new { login.Name, login.Password });
        return new Api(site.Url(service, "/api"), (string)signedIn["token"]!);
    }

    /// <param name="route">Such as "PUT /calls/1/hold".</param>
    public Task<HttpResponseMessage> SendAsync(string route, object? body = null)
    {
        var request = new HttpRequestMessage(HttpMethod.Parse(route.Split(' ')[0]), root + route.Split(' ')[1]);
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        return Site.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public async Task<int> StatusAsync(string route, object? body = null)
    {
        using var response = await SendAsync(route, body);
        return (int)response.StatusCode;
    }

    public async Task<JsonNode> DoAsync(string route, object? body = null)
    {
        var response = await SendAsync(route, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{route}: {response.StatusCode} {text}");
        return JsonNode.Parse(text.Length == 0 ? "{}" : text)!;
    }

    /// <summary>Reads a route until what it returns has what the test waits for.</summary>
    public async Task<JsonNode> UntilAsync(string path, Func<JsonNode, bool> holds)
    {
        JsonNode? seen = null;
        try
        {
            await Eventually.True(async () => holds(seen = await DoAsync($"GET {path}")));
        }
        catch (Xunit.Sdk.TrueException)
        {
            Assert.Fail($"{path} stayed {seen}");
        }

        return seen!;
    }

    /// <summary>The path of a caller's call in progress.</summary>
    public async Task<string> CallOfAsync(Party caller)
    {
        JsonNode? Find(JsonNode calls) => calls.AsArray().LastOrDefault(call => (string?)call!["caller"] == caller.Peer.User);
        return $"/calls/{Find(await UntilAsync("/calls", calls => Find(calls) is not null))!["id"]}";
    }

    /// <summary>Waits until a call's timeline has so many lines of a kind, and returns their texts.</summary>
    public async Task<List<string?>> TimelineAsync(string call, string kind, int count = 1)
    {
        List<string?> Texts(JsonNode detail) =>
        [
            .. detail["timeline"]!.AsArray().Where(line => (string?)line!["kind"] == kind).Select(line => (string?)line!["text"]),
        ];
        return Texts(await UntilAsync(call, detail => Texts(detail).Count >= count));
    }
}
