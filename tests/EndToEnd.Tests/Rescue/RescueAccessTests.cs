using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests.Rescue;

public sealed class RescueAccessTests : CentreTest
{
    [Fact]
    public async Task EveryRouteInTheDescription_RefusesStrangers()
    {
        await Site.Add("rescue", "Rescue", new { RescueSite.Token }).StartAsync();
        var description = JsonNode.Parse(await Site.Client.GetStringAsync(Site.Url("rescue", "/openapi/v1.json")))!;
        var routes = (from path in description["paths"]!.AsObject()
                      where path.Key.StartsWith("/api/", StringComparison.Ordinal) || path.Key is "/handovers" or "/detections"
                      where path.Key is not ("/api/login" or "/api/session" or "/api/logout")
                      from method in path.Value!.AsObject()
                      select $"{method.Key.ToUpperInvariant()} {path.Key}").ToList();
        var stranger = new Api(Site.Url("rescue").TrimEnd('/'), "forged");

        // A body or a query is read before a searcher's link is looked at, so each route gets one that it can read.
        var body = new { id = "a", attendance = "accepted", message = "m", reply = "later", kind = "find", eido = "x" };
        var statuses = await Task.WhenAll(routes.Select(route => stranger.StatusAsync(
            $"{route}?south=0&west=0&north=1&east=1",
            route.StartsWith("GET", StringComparison.Ordinal) ? null
                : route.EndsWith("/points", StringComparison.Ordinal) ? Array.Empty<int>()
                : body)));

        Assert.Superset(
            new HashSet<string> { "POST /api/field/reports", "GET /api/operations/{id}", "POST /handovers" }, routes.ToHashSet());
        Assert.All(routes.Zip(statuses), each => Assert.Equal(401, each.Second));
    }

    [Fact]
    public async Task Body_ThatCannotBeRead_IsRefusedInTheSendersTerms()
    {
        await Site.Add("rescue", "Rescue", new { RescueSite.Token }).StartAsync();
        async Task<string> RefusalOfAsync(string body, string type = "application/json")
        {
            var response = await Site.Client.PostAsync(Site.Url("rescue", "/api/login"), new StringContent(body, null, type));
            return $"{JsonNode.Parse(await response.Content.ReadAsStringAsync())!["detail"]}";
        }

        Assert.Equal("Send JSON, with the header Content-Type: application/json.", await RefusalOfAsync("{}", "text/plain"));
        Assert.Equal("Send a JSON object as the body.", await RefusalOfAsync(""));
        Assert.Equal("The document has a value of the wrong kind.", await RefusalOfAsync("[]"));
        Assert.Equal("The document lacks \"password\".", await RefusalOfAsync("""{"name": "ann"}"""));
        Assert.Equal("\"name\" has a value of the wrong kind.", await RefusalOfAsync("""{"name": 1, "password": ""}"""));
        Assert.Equal("\"name\" may not be null.", await RefusalOfAsync("""{"name": null, "password": ""}"""));
    }
}
