namespace Ng911.EndToEnd.Tests;

/// <summary>A gateway, an ESRP and LoST, with one peer standing in for every PSAP. Only 127.0.0.1 is trusted.</summary>
public sealed class RoutingSite : IAsyncLifetime
{
    internal Site Site { get; } = new();

    internal SocketPeer Psap { get; private set; } = null!;

    internal WebServer Collector { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        (Psap, Collector) = (Site.Peer("psap"), Site.Own(new WebServer(_ => Task.FromResult<string?>(""))));
        var trunks = new[] { new { Name = "carrier", Networks = "127.0.0.1/32" } };
        var boundaries = Site.Squares(
            "psaps.geojson",
            (Rochester, $"sip:monroe@{Psap.EndPoint}", "urn:service:sos"),
            (Seattle, $"sip:king@{Psap.EndPoint}", "urn:service:sos"),
            ((30, -90), $"sip:dead@127.0.0.1:{Ports.Free()};transport=tcp", "urn:service:sos"),
            ((35, -100), Site.Uri("esrp"), "urn:service:sos"));
        var subscribers = Site.Files.Write("subscribers.csv", """
            id,latitude,longitude,name,FLR
            (206) 555-0142,47.6062,-122.3321,Smith & <Sons>,7
            sip:lobby@hotel.example,43.1566,-77.6088,,
            desk,47.6062,-122.3321,,
            """);
        var link = File.CreateSymbolicLink(Site.Files.PathOf("link.csv"), subscribers).FullName;
        Site.Configuration["Otlp"] = Collector.Url;
        await Site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("esrp", "Esrp", new
            {
                Lost = Site.Url("lost", "/lost"),
                LostTimeout = "00:00:20",
                DefaultRoute = $"sip:default@{Psap.EndPoint}",
                Trunks = trunks,
            })
            .Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("esrp"), Subscribers = link, Trunks = trunks })
            .StartAsync();
    }

    public Task DisposeAsync()
    {
        Site.Dispose();
        return Task.CompletedTask;
    }

    /// <summary>The PSAP that a request was routed to.</summary>
    internal static string PsapOf(Wire routed) => routed.Find(@"\r\nRoute: <sip:(\w+)@");

    /// <summary>Sends a request in, answers it at the PSAP, and returns it as it came there.</summary>
    internal async Task<Wire> DeliverAsync(Peer caller, Wire request, string entry = "gateway")
    {
        caller.Send(request, Site.Sip(entry));
        var routed = await Psap.RequestAsync(request.Method!, request.CallId);
        routed.Reply(200, [Psap.Contact]);
        Assert.Equal(200, (await caller.FinalAsync(request)).Status);
        return routed;
    }
}
