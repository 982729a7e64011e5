using System.Net;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests.Rescue;

public sealed class BeaconTests : CentreTest
{
    [Fact]
    public async Task Detections_OnceWorthActingOn_AreRoutedByLostAndQueuedAtThePsap()
    {
        var rescue = new RescueSite(Site, new { Esrp = Site.Uri("esrp") });
        Site.Add("psap", "Psapd")
            .Add(
                "lost",
                "Lost",
                new { Boundaries = Site.Squares("psaps.geojson", (Rochester, Site.Uri("psap"), "urn:service:sos")) })
            .Add("esrp", "Esrp", new { Lost = Site.Url("lost", "/lost"), DefaultRoute = Site.Uri("nobody") });
        await Site.StartAsync("rescue", "psap", "lost", "esrp");
        await rescue.SignInAsync();
        var psap = await Api.SignInAsync(Site, "psap", await Site.AddUserAsync("sue", "psap", "--role", "supervisor"));
        var rows = File.ReadAllText(Repository.PathOf("docs/examples/detections.csv"))
            .Replace("2026-03-14T09", $"{DateTime.UtcNow.AddHours(-4):yyyy-MM-ddTHH}")
            .Replace("2026-03-14T11", $"{DateTime.UtcNow.AddHours(-2):yyyy-MM-ddTHH}");

        Assert.Equal(HttpStatusCode.Unauthorized, (await rescue.PostAsync("/detections", rows, "wrong")).StatusCode);
        await rescue.PostAsync("/detections", string.Join('\n', rows.Split('\n')[..2]), RescueSite.Token);
        Assert.Equal("wait", (string?)(await rescue.Api.DoAsync("GET /alerts"))[0]!["advice"]);
        var intake = await rescue.PostAsync("/detections", rows + "noise,S12\n", RescueSite.Token);
        Assert.Matches("added.:4,.duplicates.:1.*line 7", await intake.Content.ReadAsStringAsync());

        var alert = (await rescue.Api.UntilAsync("/alerts", all => all[0]!["sentAt"] is not null))[0]!;
        var call = Assert.Single((await psap.DoAsync("GET /calls")).AsArray())!;
        var detail = await psap.DoAsync($"GET /calls/{call["id"]}");
        Assert.Equal(("waiting", "Doppler"), ($"{call["state"]}", $"{call["location"]!["place"]!["method"]}"));
        Assert.Equal(43.028, (double)call["location"]!["place"]!["latitude"]!, 0.001);
        Assert.Equal(("mapped", "Alert"), ($"{detail["routing"]![0]!["basis"]}", $"{detail["data"]![0]!["title"]}"));
        Assert.Matches("^Distress beacon.*1985 figure", Assert.Single(await psap.TimelineAsync($"/calls/{call["id"]}", "text")));
        var operation = await rescue.Api.DoAsync(
            $"GET /operations/{(await rescue.Api.DoAsync($"POST /alerts/{alert["id"]}/operation"))["id"]}");
        Assert.Equal($"{alert["position"]}", $"{operation["subject"]!["lastKnown"]}");
    }

    [Fact]
    public async Task Decode_OfAMessageWithABitWrong_GivesItsIdentityAndPosition()
    {
        var beacon = JsonNode.Parse(
            await ChildProcess.OutputOfAsync(Site.Launcher, "beacon", "decode", "96E73CB4902B69B6DAF3B715A69019", "--json"))!;

        Assert.Equal(
            ("2DCE796900FFBFF", 366, 1), ((string)beacon["hexId"]!, (int)beacon["countryCode"]!, (int)beacon["correctedBits"]!));
        Assert.Equal((43.16, -77.61), (Math.Round((double)beacon["latitude"]!, 4), Math.Round((double)beacon["longitude"]!, 4)));
    }
}
