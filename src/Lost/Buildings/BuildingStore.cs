using System.Text.Json;
using Dapper;
using Microsoft.AspNetCore.Http;
using Ng911.Indoor;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Lost.Buildings;

/// <summary>The buildings whose floors are known, found by their entrances.</summary>
internal sealed class BuildingStore(Store store)
{
    // About 220 m, which covers a poor fix and the walk to the door.
    private const double ReachDegrees = 0.002;

    /// <summary>Replaces what came from this source before, all or nothing.</summary>
    /// <returns>How many entrances it had.</returns>
    public async Task<int> ReplaceAsync(string source, IEnumerable<Building> buildings)
    {
        await using var connection = await store.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var replaced = await connection.ExecuteAsync("DELETE FROM entrances WHERE source = @source", new { source }, transaction);
        var rows = from each in buildings
                   let building = JsonSerializer.Serialize(each, JsonSerializerOptions.Web)
                   from entrance in each.Entrances
                   select new { source, entrance.Latitude, entrance.Longitude, building };
        await connection.ExecuteAsync(
            "INSERT INTO entrances VALUES (@source, @Latitude, @Longitude, @building)", rows.ToList(), transaction);
        await transaction.CommitAsync();
        return replaced;
    }

    /// <summary>Answers <c>GET /buildings</c>.</summary>
    public async Task<IResult> ServeAsync(HttpContext http, LostOptions options, double latitude, double longitude)
    {
        if (options.Clients.Count > 0 && !HttpClients.IsIn(http, options.Clients))
        {
            return Results.StatusCode(403);
        }

        if (!new Position(latitude, longitude).IsValid)
        {
            return Results.Text("The latitude or the longitude is out of range.\n", statusCode: 400);
        }

        try
        {
            var across = ReachDegrees / Math.Max(0.01, Math.Cos(double.DegreesToRadians(latitude)));
            var found = await store.QueryAsync<string>(
                "SELECT DISTINCT building FROM entrances WHERE latitude BETWEEN @south AND @north AND longitude BETWEEN @west "
                + "AND @east",
                new
                {
                    south = latitude - ReachDegrees,
                    north = latitude + ReachDegrees,
                    west = longitude - across,
                    east = longitude + across,
                });
            return Results.Text($"[{string.Join(',', found)}]", "application/json");
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            return Results.Text("The database cannot be reached.\n", statusCode: 503);
        }
    }
}
