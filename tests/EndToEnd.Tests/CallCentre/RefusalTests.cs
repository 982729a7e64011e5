using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

/// <summary>The exact status, text and headers with which the APIs refuse a request.</summary>
public sealed class RefusalTests : CentreTest
{
    [Fact]
    public async Task Stranger_UnderApi_MustSignInEvenForAnUnknownPath()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var stranger = new Api(Site.Url("psap").TrimEnd('/'), "wrong");

        using var response = await stranger.SendAsync("GET /api/unknown");

        Assert.Equal("401 Sign in first.", await SummaryOfAsync(response));
        Assert.Equal(("Bearer", "no-store"), ($"{response.Headers.WwwAuthenticate}", $"{response.Headers.CacheControl}"));
        Assert.Equal(405, await stranger.StatusAsync("DELETE /api/me"));
        Assert.Equal((200, 404), (await stranger.StatusAsync("GET /healthz"), await stranger.StatusAsync("GET /unknown")));
    }

    [Fact]
    public async Task Cookie_OfALowerRole_IsRefusedForItsOriginBeforeItsRole()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        var signedIn = await Site.Client.PostAsJsonAsync(Site.Url("psap", "/api/session"), new { login.Name, login.Password });
        async Task<string> RefusalOfAsync(string header, string value)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, Site.Url("psap", "/api/accounts"));
            request.Headers.Add("Cookie", signedIn.Headers.GetValues("Set-Cookie").Single().Split(';')[0]);
            request.Headers.Add(header, value);
            return await SummaryOfAsync(await Site.Client.SendAsync(request));
        }

        Assert.Equal("403 This needs the role administrator.", await RefusalOfAsync("Sec-Fetch-Site", "same-origin"));
        Assert.Equal(
            "403 The request did not come from the console's own page.", await RefusalOfAsync("Sec-Fetch-Site", "same-site"));
        Assert.Equal("401 Sign in first.", await RefusalOfAsync("Authorization", "Bearer wrong"));
    }

    [Theory]
    [InlineData(null, "403 The rescue service has no Token setting.")]
    [InlineData("hand-it-over", "401 The token is not the rescue service's Token.")]
    public async Task Coordinator_OnARouteForMachinesOrSearchers_IsRefused(string? token, string refusal)
    {
        await Site.Add("rescue", "Rescue", new { Token = token }).StartAsync();
        var signedIn = await Api.SignInAsync(Site, "rescue", await Site.AddUserAsync("lead", "rescue"));
        var lead = new Api(Site.Url("rescue").TrimEnd('/'), signedIn.Token);

        Assert.Equal(refusal, await SummaryOfAsync(await lead.SendAsync("POST /handovers", new { eido = "x" })));
        Assert.Equal("401 This link is wrong or has expired.", await SummaryOfAsync(await lead.SendAsync("GET /api/field")));
    }

    private static async Task<string> SummaryOfAsync(HttpResponseMessage response) =>
        $"{(int)response.StatusCode} {JsonNode.Parse(await response.Content.ReadAsStringAsync())!["detail"]}";
}
