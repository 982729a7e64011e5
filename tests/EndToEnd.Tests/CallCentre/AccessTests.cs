using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public class AccessTests(Postgres postgres) : CentreTest, IClassFixture<Postgres>
{
    [Fact]
    public async Task EveryRouteInTheDescription_RefusesStrangersAndThoseBelowItsRole()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var description = JsonNode.Parse(await Site.Client.GetStringAsync(Site.Url("psap", "/openapi/v1.json")))!;
        var routes = (from path in description["paths"]!.AsObject()
                      where path.Key.StartsWith("/api/", StringComparison.Ordinal)
                          && path.Key is not ("/api/login" or "/api/session" or "/api/logout")
                      from method in path.Value!.AsObject()
                      select $"{method.Key.ToUpperInvariant()} {path.Key[4..]}").ToList();
        async Task<List<string>> RefusedAsync(Api api, int status)
        {
            var statuses = await Task.WhenAll(routes.Select(route => api.StatusAsync(
                route.Replace("{name}", "me"), route.StartsWith("GET", StringComparison.Ordinal) ? null : new { })));
            return [.. routes.Where((_, index) => statuses[index] == status).Order(StringComparer.Ordinal)];
        }

        string[] administered =
        [
            "DELETE /accounts/{name}", "GET /accounts", "POST /accounts", "POST /accounts/{name}/passwords",
            "POST /accounts/{name}/tokens", "PUT /accounts/{name}", "PUT /incident-types",
        ];
        string[] supervised =
        [
            "DELETE /diversion", "GET /discrepancies", "GET /log", "GET /log.csv", "GET /statistics", "PUT /calls/{id}/monitor",
            "PUT /diversion",
        ];
        Assert.Equal(routes.Order(StringComparer.Ordinal), await RefusedAsync(new Api(Site.Url("psap", "/api"), "forged"), 401));
        Assert.Equal(
            administered.Concat(supervised).Order(StringComparer.Ordinal),
            await RefusedAsync((await SeatAsync("ann", 0)).Api, 403));
        Assert.Equal(administered, await RefusedAsync((await SeatAsync("sue", 0, "supervisor")).Api, 403));
    }

    [Fact]
    public async Task CallTaker_NotOnACall_CanReadItButNotControlWriteUpOrHearIt()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, annsApi) = await SeatAsync("ann", 700);
        var (_, api) = await SeatAsync("bob", 0);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);

        Assert.Equal(
            (403, 403),
            (await api.StatusAsync($"POST {call}/release"), await api.StatusAsync($"PUT {call}/notes", new { text = "x" })));
        Assert.Equal((403, 409), (await api.StatusAsync($"GET {call}/recording"), await api.StatusAsync($"POST {call}/answer")));
        Assert.Equal(403, await api.StatusAsync("PUT /call-takers/ann/status", new { status = "away" }));
        Assert.Equal(400, await api.StatusAsync("PUT /call-takers/bob/status", new { status = "asleep" }));
        await Eventually.True(async () => await annsApi.StatusAsync($"GET {call}/recording") == 200);
        Assert.Equal(404, await annsApi.StatusAsync($"GET {call}/recording?file=../psap.db"));
    }

    [Fact]
    public async Task Cookie_OnARequestOrSocketFromAnotherPage_IsRefused()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        var signedIn = await Site.Client.PostAsJsonAsync(Site.Url("psap", "/api/session"), new { login.Name, login.Password });
        var cookie = signedIn.Headers.GetValues("Set-Cookie").Single();
        using var forged = new HttpRequestMessage(HttpMethod.Post, Site.Url("psap", "/api/logout"))
        {
            Headers = { { "Cookie", cookie.Split(';')[0] } },
        };
        async Task<bool> OpensAsync(string origin)
        {
            using var socket = new ClientWebSocket { Options = { Proxy = null } };
            socket.Options.SetRequestHeader("Cookie", cookie.Split(';')[0]);
            socket.Options.SetRequestHeader("Origin", origin);
            await socket.ConnectAsync(new Uri(Site.Url("psap", "/api/headset").Replace("http", "ws")), default)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return socket.State == WebSocketState.Open;
        }

        Assert.Matches("samesite=strict; httponly", cookie);
        Assert.StartsWith(
            "default-src 'none'; script-src 'self';",
            signedIn.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Equal(403, (int)(await Site.Client.SendAsync(forged)).StatusCode);
        Assert.Equal((false, true), (await OpensAsync("http://127.0.0.1:1"), await OpensAsync(Site.Url("psap"))));
    }

    [Theory]
    [InlineData("psap", "Psapd")]
    [InlineData("rescue", "Rescue")]
    public async Task Cookie_GivenForAToken_EndsWithItAndSoDoItsOwnCookiesAndStreams(string service, string kind)
    {
        await Site.Add(service, kind).StartAsync();
        var link = await Api.SignInAsync(Site, service, await Site.AddUserAsync("ann", service));
        var (cookie, spare) = (await ExchangeAsync(service, link), await ExchangeAsync(service, link));
        var second = await ExchangeAsync(service, cookie);
        using var events = new StreamReader(await (await second.SendAsync("GET /events")).Content.ReadAsStreamAsync());
        await spare.DoAsync("POST /logout");
        Assert.Equal((200, 200), (await link.StatusAsync("GET /me"), await second.StatusAsync("GET /me")));

        await link.DoAsync("POST /logout");

        Assert.Equal((401, 401), (await cookie.StatusAsync("GET /me"), await second.StatusAsync("GET /me")));
        Assert.Equal(401, await link.StatusAsync("POST /session", new { second.Token }));
        await events.ReadToEndAsync().WaitAsync(Eventually.Limit);
    }

    [Fact]
    public async Task Administrator_SigningOut_EndsTheirOwnTokenAndItsHeadsetButNotADispatchSystems()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (_, admin) = await SeatAsync("root", 0, "administrator");
        await Site.AddUserAsync("cad", "psap");
        async Task<Api> TokenForAsync(string name) =>
            new(Site.Url("psap", "/api"), (string?)(await admin.DoAsync($"POST /accounts/{name}/tokens"))["token"]);
        var (own, cad) = (await TokenForAsync("root"), await TokenForAsync("cad"));
        using var socket = new ClientWebSocket { Options = { Proxy = null } };
        socket.Options.SetRequestHeader("Authorization", $"Bearer {own.Token}");
        await socket.ConnectAsync(new Uri(Site.Url("psap", "/api/headset").Replace("http", "ws")), default);
        Task listening = socket.ReceiveAsync(new byte[4096], default);

        await admin.DoAsync("POST /logout");

        Assert.Equal((401, 200), (await own.StatusAsync("GET /me"), await cad.StatusAsync("GET /me")));
        await Eventually.True(() => listening.IsCompleted && socket.State != WebSocketState.Open);
    }

    [Fact]
    public async Task Token_ShownUnderAnothersName_DoesNotClearTheGuessesAtTheirPassword()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (_, bob) = await SeatAsync("bob", 0);
        List<int> statuses = [];

        for (var guess = 0; guess < 6; guess++)
        {
            statuses.Add(await bob.StatusAsync("POST /login", new { Name = "root", Password = $"guess{guess}" }));
            await bob.DoAsync("POST /session", new { Name = "root", bob.Token });
        }

        Assert.Equal([401, 401, 401, 401, 401, 429], statuses);
    }

    [Fact]
    public async Task Passwords_Guessed_AreThrottled()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        var nobody = new Api(Site.Url("psap", "/api"), null);

        var statuses = await Task.WhenAll(Enumerable.Range(0, 7).Select(_ =>
            nobody.StatusAsync("POST /login", new { login.Name, Password = login.SipPassword })));

        Assert.Equal([401, 401, 401, 401, 401, 429, 429], statuses.Order());
    }

    [Fact]
    public async Task Passwords_Replaced_UnregisterTheOldPhoneButNotOneWithTheNewPassword()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (_, admin) = await SeatAsync("root", 0, "administrator");
        var (stolen, spare) = (Site.Peer("ann"), Site.Peer("ann"));
        await stolen.RegisterAsync(Site.Sip("psap"), (await Site.AddUserAsync("ann", "psap")).SipPassword);

        var password = $"{(await admin.DoAsync("POST /accounts/ann/passwords"))["sipPassword"]}";

        await spare.RegisterAsync(Site.Sip("psap"), password);
        var query = () => spare.Build("REGISTER", $"sip:{Site.Sip("psap")}", [$"To: <{spare.Uri}>"]).Text.Replace(
            spare.Contact + "\r\n", "");
        async Task<string> ContactsAsync() => (await spare.AskAsync(Site.Sip("psap"), new Wire(query()), password))["Contact"];
        await Eventually.True(async () => !(await ContactsAsync()).Contains(stolen.Uri));
        Assert.Contains(spare.Uri, await ContactsAsync());
        await Eventually.True(() => Site.LogOf("psap").Contains("Administrator root: POST /api/accounts/ann/passwords"));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task DispatchSystem_WithAToken_FollowsEventsAndSearchesUntilThePasswordsAreReplaced(string database)
    {
        Site.Configuration["Database"] = database == "postgres" ? postgres.ConnectionString : null;
        await Site.Add("psap", "Psapd").StartAsync();
        var (_, admin) = await SeatAsync("root", 0, "administrator");
        await admin.DoAsync(
            "POST /accounts",
            new { name = "cad", role = "supervisor", skills = Array.Empty<string>(), languages = Array.Empty<string>() });
        var cad = new Api(Site.Url("psap", "/api"), (string?)(await admin.DoAsync("POST /accounts/cad/tokens"))["token"]);
        using var events = new StreamReader(await (await cad.SendAsync("GET /events")).Content.ReadAsStreamAsync());

        var caller = Caller(0).Dial(Site.Sip("psap"), Rochester);
        await Eventually.True(async () => (await events.ReadLineAsync())!.Contains(caller.Peer.User[1..]));
        await caller.ConnectAsync();
        await caller.Dialog.HangUpAsync();

        async Task<int> FoundAsync(string query) => (await cad.DoAsync($"GET /log?{query}")).AsArray().Count;
        await Eventually.True(async () => await FoundAsync("q=555-0101&outcome=abandoned") == 1);
        Assert.Equal(1, await FoundAsync("q=43.1566"));
        Assert.Equal(0, await FoundAsync("q=%25"));
        Assert.Equal(0, await FoundAsync("before=2020-01-01"));
        var hour = (await cad.DoAsync($"GET /statistics?from={DateTime.UtcNow.AddMinutes(-30):s}Z&minutes=60&count=2"))[0]!;
        Assert.Equal((1, 1, 0), ((int)hour["calls"]!, (int)hour["abandoned"]!, (int)hour["within20"]!));
        await admin.DoAsync("POST /accounts/cad/passwords");
        await events.ReadToEndAsync().WaitAsync(Eventually.Limit);
        Assert.Equal(401, await cad.StatusAsync("GET /calls"));
    }

    /// <summary>Trades a token for a cookie, whose value serves as a token too.</summary>
    private async Task<Api> ExchangeAsync(string service, Api holder)
    {
        using var response = await holder.SendAsync("POST /session", new { holder.Token });
        return new Api(Site.Url(service, "/api"), response.Headers.GetValues("Set-Cookie").Single().Split('=', ';')[1]);
    }
}
