using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Ng911.Platform.Accounts;

namespace Ng911.Cli.Demo;

/// <summary>
/// Keeps the first PSAP believably busy: callers ring in, and the robots who answer them fill in their incidents through the same
/// API that a dispatch system would use.
/// </summary>
internal sealed class DemoShift(DemoNetwork network) : IDisposable
{
    private static readonly TimeSpan BetweenCalls = TimeSpan.FromSeconds(45);
    private static readonly (string Type, string Note)[] Stories =
    [
        ("fire", "Smoke in the stairwell. Caller is leaving the building."),
        ("medical", "Adult fell in the kitchen. Awake and breathing."),
        ("hazard", "Wire down across the pavement."),
    ];

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    /// <summary>Makes the visitor available for when they connect a phone or a headset, and returns their sign-in link.</summary>
    public async Task<string> WelcomeAsync()
    {
        var token = await SignInAsync(DemoNetwork.Visitor, network.CredentialsOf(DemoNetwork.Visitor));
        await SendAsync(token, HttpMethod.Put, $"call-takers/{DemoNetwork.Visitor}/status", new { status = "available" });
        return $"{network.HttpOf(DemoPlaces.Monroe.Service)}/#sign-in={token}";
    }

    public async Task RunAsync(CancellationToken stop)
    {
        var tokens = await Task.WhenAll(
            DemoNetwork.Robots.Select(async name => (name, await SignInAsync(name, network.CredentialsOf(name)))));
        var texting = TextAsync(tokens[0].Item2, stop);
        for (var turn = 0; !stop.IsCancellationRequested; turn++)
        {
            // The shift opens with a rush, in which one caller gives up, so that the first look at the page
            // shows a bit of everything.
            var caller = DemoCaller.Ordinary(turn);
            network.Carrier.Dial(turn == DemoNetwork.Robots.Length ? caller with { Patience = TimeSpan.FromSeconds(2) } : caller);
            await Task.Delay(TimeSpan.FromSeconds(1), stop);
            foreach (var (name, token) in tokens)
            {
                await FileAsync(name, token, caller, turn);
            }

            await Task.Delay(turn < DemoNetwork.Robots.Length ? TimeSpan.Zero : BetweenCalls, stop);
        }

        await texting;
    }

    public void Dispose() => _http.Dispose();

    // One text conversation, which a robot holds for a few minutes.
    private async Task TextAsync(string token, CancellationToken stop)
    {
        var number = await network.Texters.BeginAsync(DemoStreets.Houses[0].At);
        await Task.Delay(TimeSpan.FromSeconds(1), stop);
        var calls = await SendAsync(token, HttpMethod.Get, "calls");
        var path = $"calls/{calls?.AsArray().FirstOrDefault(call => (string?)call!["caller"] == number)?["id"]}";
        await SendAsync(token, HttpMethod.Post, $"{path}/answer");
        foreach (var text in (string[])["Where in the house are you?", "Stay there, in silence. Police are on the way."])
        {
            await SendAsync(token, HttpMethod.Post, $"{path}/text", new { text });
            await Task.Delay(TimeSpan.FromSeconds(4), stop);
        }

        // Having no console, the robot must keep showing that it is there.
        for (var times = 0; times < 30; times++)
        {
            await Task.Delay(TimeSpan.FromSeconds(10), stop);
            await SendAsync(token, HttpMethod.Post, $"{path}/answer");
        }

        await SendAsync(token, HttpMethod.Post, $"{path}/release");
    }

    private async Task FileAsync(string robot, string token, DemoCaller caller, int turn)
    {
        var calls = await SendAsync(token, HttpMethod.Get, "calls");
        var taken = calls?.AsArray()
            .FirstOrDefault(call => (string?)call!["caller"] == caller.Number && (string?)call["answeredBy"] == robot);
        if (taken is not null)
        {
            var (type, note) = caller.HasCrashed
                ? ("crash", "One vehicle. Driver is not answering.")
                : Stories[turn % Stories.Length];
            await SendAsync(token, HttpMethod.Patch, $"calls/{taken["id"]}/incident", new { type });
            await SendAsync(token, HttpMethod.Put, $"calls/{taken["id"]}/notes", new { text = note });
        }
    }

    private async Task<string> SignInAsync(string name, Credentials credentials) =>
        (string?)(await SendAsync("", HttpMethod.Post, "login", new { name, credentials.Password }))?["token"] ?? "";

    // A visitor may delete a robot's account or an incident type, so a refusal only means that this step is left out.
    private async Task<JsonNode?> SendAsync(string token, HttpMethod method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(method, $"{network.HttpOf(DemoPlaces.Monroe.Service)}/api/{path}");
        request.Headers.Authorization = new("Bearer", token);
        request.Content = body is null ? null : JsonContent.Create(body);
        using var response = await _http.SendAsync(request);
        return response.StatusCode == System.Net.HttpStatusCode.OK ? await response.Content.ReadFromJsonAsync<JsonNode>() : null;
    }
}
