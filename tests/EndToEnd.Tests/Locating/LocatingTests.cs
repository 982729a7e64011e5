using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using static Ng911.EndToEnd.Tests.LocatingSite;
using static Ng911.EndToEnd.Tests.RoutingSite;

namespace Ng911.EndToEnd.Tests;

public class LocatingTests(LocatingSite network) : IClassFixture<LocatingSite>
{
    private const string Subscriber = $"<device xmlns='{Held}:id'><uri>tel:+1-206-555-0142</uri></device>";

    private readonly Site _site = network.Site;

    [Theory]
    [InlineData(Subscriber, "locationURI Point civicAddress")]
    [InlineData(
        $"<locationType>civic geodetic</locationType><device xmlns='{Held}:id'><msisdn>12065550142</msisdn></device>",
        "civicAddress Point")]
    [InlineData($"<locationType exact='true'>locationURI</locationType>{Subscriber}", "locationURI")]
    [InlineData(
        $"<locationType>geodetic</locationType><device xmlns='{Held}:id'><uri>sip:5855550101@a.example</uri></device>",
        "locationURI civicAddress")]
    [InlineData(
        $"<locationType exact='true'>geodetic</locationType><device xmlns='{Held}:id'><mdn>15855550101</mdn></device>",
        "cannotProvideLiType")]
    [InlineData($"<device xmlns='{Held}:id'><uri>tel:+12025550100</uri></device>", "locationUnknown")]
    [InlineData("", "badIdentifier")]
    [InlineData("<locationType>astral</locationType>", "xmlError")]
    [InlineData("<unclosed>", "xmlError")]
    public async Task Held_Request_GetsTheFormsAskedForOrItsError(string content, string expected)
    {
        var response = await AskAsync(_site.Url("gateway", "/held"), content);

        var forms = response.Descendants().Select(element => element.Name.LocalName).Where(name =>
            name is "locationURI" or "Point" or "civicAddress");
        Assert.Equal(expected, (string?)response.Attribute("code") ?? string.Join(' ', forms));
        (string Schema, XElement? Root)[] checks =
            [("held/held.xsd", response), ("pidf-lo/gcs-pidflo.xsd", response.Elements().FirstOrDefault(child =>
                child.Name.LocalName == "presence"))];
        foreach (var (schema, root) in checks.Where(check => Corpus.IsPresent && check.Root is not null))
        {
            await ChildProcess.OutputOfAsync(
                "xmllint", "--noout", "--schema", Corpus.PathOf($"schemas/{schema}"), _site.Files.Write("held.xml", $"{root}"));
        }
    }

    [Fact]
    public async Task Held_LocationUri_IsOpaqueWorksForAnyoneAndExpires()
    {
        async Task<string> UriFromAsync(string gateway) =>
            (await AskAsync(_site.Url(gateway, "/held"), Subscriber)).Descendants(XName.Get("locationURI", Held)).Single().Value;
        async Task<HttpStatusCode> StatusAsync(string url) => (await Site.Client.GetAsync(url)).StatusCode;
        var (uri, brief) = (await UriFromAsync("gateway"), await UriFromAsync("brief"));
        using var stranger =
            new HttpClient(new SocketsHttpHandler { UseProxy = false, ConnectCallback = ConnectFromElsewhereAsync });

        var fetched = await stranger.GetStringAsync(uri);

        Assert.Contains("47.6062 -122.3321", fetched);
        Assert.DoesNotMatch("locationURI|5550142", fetched);
        Assert.NotEqual(uri, await UriFromAsync("gateway"));
        Assert.Equal(HttpStatusCode.NotFound, await StatusAsync(uri[..^9] + (uri[^9] == 'A' ? 'B' : 'A') + uri[^8..]));
        Assert.Equal(
            "badIdentifier", (string?)(await AskAsync(_site.Url("brief", "/held"), Subscriber, stranger)).Attribute("code"));
        await Eventually.True(async () => await StatusAsync(brief) == HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task Kamailio_AsksOurGatewayByHeldAndOurLostByValue_GetsTheRightPsap()
    {
        var at = _site.Sip("kamailio");
        await Kamailio.StartAsync(_site, at, ["sl", "pv", "textops", "http_client", "lost"], $$"""
            modparam("http_client", "query_result", 0)
            modparam("http_client", "httpcon", "lis=>{{_site.Url("gateway", "/held")}}")
            modparam("http_client", "httpcon", "ecrf=>{{_site.Url("lost", "/lost")}}")
            request_route {
              $var(id) = "tel:" + $fU;
              $var(code) = lost_held_query("lis", "$var(id)", "$var(pidf)", "$var(url)", "$var(error)");
              if ($var(code) != 200) { sl_send_reply("404", "$var(error)"); exit; }
              lost_held_dereference("$var(url)", "emergencyDispatch", "any", "$var(pidf)", "$var(error)");
              lost_query("ecrf", "$var(pidf)", "urn:service:sos", "$var(psap)", "$var(name)", "$var(error)");
              sl_send_reply("200", "$var(psap)");
            }
            """);
        async Task<string> AnswerForAsync(string number) =>
            _site.Peer(number) is var caller
                ? (await caller.AskAsync(at, caller.Build("OPTIONS", "sip:911@a.example"))).StartLine
                : "";

        Assert.Contains("200 sip:king@", await AnswerForAsync("+12065550142"));
        Assert.Contains("200 sip:monroe@", await AnswerForAsync("+15855550101"));
        Assert.Contains("404 locationUnknown", await AnswerForAsync("+12025550100"));
    }

    [Theory]
    [InlineData("gateway")]
    [InlineData("esrp")]
    public async Task Invite_WithAReference_IsRoutedByItAndCarriesItsValueOn(string entry)
    {
        // The subscriber file has this caller in Rochester, but the call's own reference is fresher.
        var routed = await network.RouteAsync(entry, "+15855550101", $"{network.Lis.Url}/error", $"{network.Lis.Url}/seattle");

        Assert.Equal("king", PsapOf(routed));
        Assert.Contains("47.6062 -122.3321", routed.Body);
        Assert.Contains($"<{network.Lis.Url}/seattle>", routed["Geolocation"]);
    }

    [Fact]
    public async Task Invite_ReferenceThatFailsIsSilentOrIsUnlisted_TakesTheDefaultRouteAndSaysWhy()
    {
        var unlisted = _site.Own(new WebServer(_ => Task.FromResult<string?>("")));

        var routed = await network.RouteAsync(
            "esrp", "+12025550100", $"{network.Lis.Url}/error", $"{network.Lis.Url}/silent", unlisted.Url);

        Assert.Equal("default", PsapOf(routed));
        Assert.Matches("answered locationUnknown.*did not answer in time.*not listed in FetchFrom", routed["Ng911-Route-Reason"]);
        Assert.DoesNotContain("2025550100", routed["Ng911-Route-Reason"]);
        Assert.Empty(unlisted.Requests);
    }

    [Fact]
    public async Task Invite_NoLocation_IsLocatedByItsNumberAndRoutedByItsAddress()
    {
        var atEsrp = await network.RouteAsync("esrp", "+15855550101");
        var atGateway = await network.RouteAsync("gateway", "+15855550101");

        Assert.Equal(("monroe", "monroe"), (PsapOf(atEsrp), PsapOf(atGateway)));
        Assert.Contains("Church St", atEsrp.Body);
        Assert.Contains("Church St", await Site.Client.GetStringAsync(atGateway.Find("Geolocation: <(http[^>]+)>")));
    }

    [Fact]
    public async Task Psapd_CallWithNoLocation_AsksTheLocationServerByNumber()
    {
        var (call, _) = await CallPsapAsync("+12065550142");

        await network.Api.UntilAsync(call, detail => (double?)detail["call"]!["location"]?["place"]!["latitude"] == 47.6062);
    }

    [Fact]
    public async Task Psapd_PresenceReference_FollowsTheCallerUntilTheCallEnds()
    {
        var (call, caller) = await CallPsapAsync("+12025550103", $"Geolocation: <{network.Presence.Uri}>");
        var subscribe = await network.Presence.RequestAsync("SUBSCRIBE");
        var dialog = new PeerDialog(network.Presence, subscribe);
        Task<Wire> NotifyAsync((double, double) at) =>
            dialog.AskAsync(
                "NOTIFY",
                ["Event: presence", "Subscription-State: active;expires=600", "Content-Type: application/pidf+xml"],
                Pidf(at));
        Task SeenAsync(double latitude) =>
            network.Api.UntilAsync(call, detail => (double?)detail["call"]!["location"]?["place"]!["latitude"] == latitude);

        // RFC 6665 §4.1.2.4: the first NOTIFY may overtake the 200.
        Assert.Equal(200, (await NotifyAsync(Seattle)).Status);
        subscribe.Reply(200, [network.Presence.Contact, "Expires: 600"]);
        await SeenAsync(47.6062);
        var rebid = network.Api.DoAsync($"POST {call}/rebid");
        (await network.Presence.RequestAsync("SUBSCRIBE", subscribe.CallId)).Reply(200, ["Expires: 600"]);
        await NotifyAsync((43.1572, -77.6147));
        await rebid;
        await SeenAsync(43.1572);
        var nearest = await network.Api.DoAsync($"GET {call}/nearest-address");
        await caller.HangUpAsync();

        Assert.Equal(("30 Church Street, Rochester, NY", 11), ((string?)nearest["place"]!["address"], (int)nearest["metres"]!));
        Assert.Equal(
            ("presence", "0"),
            (subscribe["Event"], (await network.Presence.RequestAsync("SUBSCRIBE", subscribe.CallId))["Expires"]));
    }

    [Fact]
    public async Task Psapd_MeasuredLocation_IsNotReplacedByADefaultOrAListedOne_HoweverThatComes()
    {
        // The subscriber file has this number in Seattle.
        var (call, caller) = await CallPsapAsync("+12065550142", $"Geolocation: <{network.Presence.Uri}>");
        var subscribe = await network.Presence.RequestAsync("SUBSCRIBE");
        subscribe.Reply(200, [network.Presence.Contact, "Expires: 600"]);
        var dialog = new PeerDialog(network.Presence, subscribe);
        string[] notify = ["Event: presence", "Subscription-State: active;expires=600", "Content-Type: application/pidf+xml"];
        var guess = Pidf(Seattle).Replace("<gp:usage-rules/>", "<gp:usage-rules/><gp:method>Default</gp:method>");
        await dialog.AskAsync("NOTIFY", notify, Pidf(Rochester));
        static double? LatitudeIn(JsonNode detail) => (double?)detail["call"]!["location"]?["place"]!["latitude"];
        await network.Api.UntilAsync(call, detail => LatitudeIn(detail) == Rochester.Item1);

        await caller.AskAsync("INFO", LocatedHeaders, Located(guess));
        var rebid = network.Api.StatusAsync($"POST {call}/rebid");

        // RFC 6665 §4.1.2.2: the subscription outlives this.
        (await network.Presence.RequestAsync("SUBSCRIBE", subscribe.CallId)).Reply(500);
        Assert.Equal(200, (await dialog.AskAsync("NOTIFY", notify, guess)).Status);
        await rebid;

        Assert.Contains("only its records", Assert.Single(await network.Api.TimelineAsync(call, "rebid-failed")));
        Assert.Equal(Rochester.Item1, LatitudeIn(await network.Api.DoAsync($"GET {call}")));
        await caller.HangUpAsync();
        await network.Presence.RequestAsync("SUBSCRIBE", subscribe.CallId);
    }

    [Theory]
    [InlineData("01", "Fire at 30 church st rochester please hurry", "monroe", "43.1571 -77.6147")]
    [InlineData("02", "30 Church St, Springfield", "default", null)]
    [InlineData("03", "32 Church St", "default", null)]
    [InlineData("04", "left 30 Church St, now at +47.6062 -122.3321", "king", "47.6062 -122.3321")]
    public async Task Text_WithAStreetAddress_IsLocatedOnlyIfLostKnowsThatHouse(
        string line, string text, string psap, string? position)
    {
        using var form = new FormUrlEncodedContent([new("from", $"+120255502{line}"), new("to", "911"), new("text", text)]);
        (await Site.Client.PostAsync(_site.Url("sms", "/sms?token=secret"), form)).EnsureSuccessStatusCode();

        var message = await network.NextHop.ExpectAsync(wire => wire.Method == "MESSAGE" && wire.Body.Contains(text), "text");
        message.Reply(200);

        Assert.Equal((psap, position ?? ""), (PsapOf(message), Sms.TextSite.PositionOf(message)));
    }

    private static async Task<XElement> AskAsync(string url, string content, HttpClient? client = null)
    {
        using var request =
            new StringContent($"<locationRequest xmlns='{Held}'>{content}</locationRequest>", null, "application/held+xml");
        using var response = await (client ?? Site.Client).PostAsync(url, request);
        Assert.Equal(
            (HttpStatusCode.OK, "application/held+xml"), (response.StatusCode, response.Content.Headers.ContentType!.MediaType));
        return XElement.Parse(await response.Content.ReadAsStringAsync());
    }

    private static async ValueTask<Stream> ConnectFromElsewhereAsync(
        SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(IPEndPoint.Parse("127.0.0.2:0"));
        await socket.ConnectAsync(IPAddress.Loopback, context.DnsEndPoint.Port, cancellation);
        return new NetworkStream(socket, ownsSocket: true);
    }

    private async Task<(string Path, PeerDialog Dialog)> CallPsapAsync(string number, params string[] headers)
    {
        var caller = _site.Peer(number);
        var dialog = new PeerDialog(
            caller,
            await caller.AskAsync(_site.Sip("psap"), caller.Build("INVITE", "urn:service:sos", [SdpType, .. headers], Sdp())));
        dialog.Send("ACK");
        return (await network.Api.CallOfAsync(new Party(_site, caller, 440)), dialog);
    }
}
