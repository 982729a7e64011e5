using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Console;

namespace Ng911.Psapd.Api;

/// <summary>Who is signed in, and how this PSAP's console is set up.</summary>
/// <param name="Agency">What this PSAP's own notes give as their agency.</param>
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
    bool PracticeCalls);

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
        api.MapGet("/map", (double south, double west, double north, double east, MapLayers map) =>
                map.Within(south, west, north, east))
            .WithSummary("Boundaries, roads and addresses in a view");
        api.MapPost("/practice-calls", PractiseAsync)
            .WithSummary("Have a practice call placed from a point, where that is set up");
    }

    private static async Task<SetupView> DescribeAsync(User user, CallAccess access, ConsoleOptions console, MapLayers map)
    {
        var exchange = access.Exchange;
        await exchange.Loop.InvokeAsync(() => exchange.Roster.Update(user.Account));
        return new SetupView(
            exchange.Options.Name,
            exchange.Options.ElementId,
            user.Name,
            user.Account.Role,
            console.SpeedDials,
            console.CannedReplies,
            map.Extent,
            console.MapCredit,
            console.Tiles,
            console.PracticeCalls is not null);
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
