using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Console;
using Ng911.Psapd.Distribution;
using Ng911.Sip;

namespace Ng911.Psapd.Api;

/// <summary>Who is signed in, and how this PSAP's console is set up.</summary>
/// <param name="Agency">What this PSAP's own notes give as their agency.</param>
/// <param name="Rescue">Whether incidents can be handed to a search and rescue service.</param>
/// <param name="MapExtent">The south-west and north-east corners of the map's layers.</param>
internal sealed record SetupView(
    string Psap,
    string Agency,
    string Name,
    string Role,
    IReadOnlyList<SpeedDial> SpeedDials,
    IReadOnlyList<string> CannedReplies,
    double[][]? MapExtent,
    string? MapCredit,
    Tiles? Tiles,
    bool PracticeCalls,
    bool Rescue);

/// <param name="Text">The caller types rather than speaks.</param>
internal sealed record PracticeCall(double Latitude, double Longitude, bool Text = false);

/// <summary>What only the console asks for.</summary>
internal static class ConsoleRoutes
{
    private static readonly HttpClient Http =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/me", DescribeAsync).WithSummary("Who is signed in, and the console's settings");
        api.MapPost("/practice-calls", PractiseAsync)
            .WithSummary("Have a practice call placed from a point, where that is set up");
    }

    private static async Task<SetupView> DescribeAsync(
        User user, EventLoop loop, Roster roster, PsapOptions options, ConsoleOptions console, MapLayers map)
    {
        await loop.InvokeAsync(() => roster.Update(user.Account));
        return new SetupView(
            options.Name,
            options.ElementId,
            user.Name,
            user.Account.Role,
            console.SpeedDials,
            console.CannedReplies,
            map.Extent,
            console.Map.Credit,
            console.Map.Tiles,
            console.PracticeCalls is not null,
            console.Rescue is not null);
    }

    private static async Task<IResult> PractiseAsync(PracticeCall call, ConsoleOptions console)
    {
        if (console.PracticeCalls is null)
        {
            return Problems.Of(404, "Practice calls are not set up.");
        }

        try
        {
            using var response = await Http.PostAsJsonAsync(console.PracticeCalls, call);
            response.EnsureSuccessStatusCode();
            return Results.NoContent();
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return Problems.Of(502, $"The practice call could not be placed: {error.Message}");
        }
    }
}
