namespace Ng911.EndToEnd.Tests;

/// <summary>
/// A gateway that serves its subscribers by HELD, and an ESRP and a PSAP that may ask it and one other location server.
/// </summary>
public sealed class LocatingSite : IAsyncLifetime
{
    public const string Held = "urn:ietf:params:xml:ns:geopriv:held";

    internal Site Site { get; } = new();

    internal SocketPeer NextHop { get; private set; } = null!;

    internal SocketPeer Presence { get; private set; } = null!;

    /// <summary>Its paths say how it behaves.</summary>
    internal WebServer Lis { get; private set; } = null!;

    internal Api Api { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        (NextHop, Presence) = (Site.Peer("psap"), Site.Peer("presence"));
        var seattle = Pidf(Seattle).Split("?>")[1];
        Lis = Site.Own(new WebServer(path => Task.FromResult(path switch
        {
            "/seattle" => $"<locationResponse xmlns='{Held}'>{seattle}</locationResponse>",
            "/error" => $"<error xmlns='{Held}' code='locationUnknown'><message>2025550100</message>{seattle}</error>",
            _ => null,
        })));
        var psaps = Site.Squares(
            "psaps.geojson",
            (Rochester, $"sip:monroe@{NextHop.EndPoint}", "urn:service:sos"),
            (Seattle, $"sip:king@{NextHop.EndPoint}", "urn:service:sos"));
        var houses = Site.Files.Write(
            "houses.csv",
            "Add_Number,St_Name,St_PosTyp,A3,A1,Latitude,Longitude\n30,Church,Street,Rochester,NY,43.1571,-77.6147\n");
        var subscribers = Site.Files.Write("subscribers.csv", """
            id,latitude,longitude,country,A1,A3,RD,HNO
            206 555 0142,47.6062,-122.3321,US,WA,Seattle,4th Ave,600
            585 555 0101,,,US,NY,Rochester,Church St,30
            """);
        string[] listed = [new Uri(Lis.Url).Authority, new Uri(Site.Url("gateway")).Authority, $"{Presence.EndPoint}"];
        var (lost, held) = (Site.Url("lost", "/lost"), Site.Url("gateway", "/held"));
        object Routing(string? lis) => new
        {
            Lost = lost,
            LostTimeout = "00:00:20",
            LocationTimeout = "00:00:04",
            DefaultRoute = $"sip:default@{NextHop.EndPoint}",
            FetchFrom = listed,
            Lis = lis,
        };
        Site.Add("lost", "Lost", new { Boundaries = new[] { psaps, houses } })
            .Add("esrp", "Esrp", Routing(held))
            .Add("gateway", "BorderGateway", Routing(null))
            .Add("brief", "BorderGateway", new
            {
                DefaultRoute = Site.Uri("esrp"),
                Subscribers = subscribers,
                Held = new { Clients = "127.0.0.1/32", UriLifetime = "00:00:01" },
            })
            .Add("sms", "SmsGateway", new
            {
                Lost = lost,
                LostTimeout = "00:00:20",
                DefaultRoute = $"sip:default@{NextHop.EndPoint}",
                Webhook = new { Token = "secret" },
            })
            .Add("psap", "Psapd", new { FetchFrom = listed, Lis = held, Lost = lost });
        var gateway = Site.Configuration["Services"]!["gateway"]!;
        (gateway["Subscribers"], gateway["Held"]) =
            (subscribers, new System.Text.Json.Nodes.JsonObject { ["PublicUrl"] = Site.Url("gateway") });
        await Site.StartAsync();
        Api = await Api.SignInAsync(Site, "psap", await Site.AddUserAsync("ann", "psap"));
    }

    public Task DisposeAsync()
    {
        Site.Dispose();
        return Task.CompletedTask;
    }

    internal async Task<Wire> RouteAsync(string entry, string number, params string[] references)
    {
        var caller = Site.Peer(number);
        var invite =
            caller.Build("INVITE", "urn:service:sos", [SdpType, .. references.Select(uri => $"Geolocation: <{uri}>")], Sdp());
        caller.Send(invite, Site.Sip(entry));
        var routed = await NextHop.RequestAsync("INVITE", invite.CallId);
        routed.Reply(200, [NextHop.Contact]);
        return routed;
    }
}
