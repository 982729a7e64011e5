namespace Ng911.Bench;

/// <summary>
/// Kamailio's dispatcher in front of two ESRPs and two LoST servers; one PSAP with a standby, and its neighbour, which is also
/// the default route; all on one PostgreSQL, and each a process of its own.
/// </summary>
internal sealed class DrillNetwork : IAsyncDisposable
{
    public static readonly string[] Monroe = ["monroe-a", "monroe-b"];

    public Site Site { get; } = new();

    public Postgres Postgres { get; } = new();

    /// <summary>Holds every service's data directory: the recordings, and the writes that wait.</summary>
    public SmallDisk Disk { get; private set; } = null!;

    public async Task StartAsync()
    {
        Disk = Site.Own(await SmallDisk.MountAsync(megabytes: 1024));
        Site.Configuration["DataDirectory"] = Disk.Folder;
        await Postgres.InitializeAsync();
        Site.Configuration["Database"] = Postgres.ConnectionString;
        Site.Configuration["DrainTimeout"] = "00:00:10";
        var dns = await Dnsmasq.StartAsync(
            Site, [.. Monroe.Select((name, index) => Dnsmasq.Srv("_sip._udp.monroe.test", Site.Sip(name), index))]);
        var boundaries = Site.Squares(
            "psaps.geojson",
            (Bodies.Rochester, "sip:sos@monroe.test", "urn:service:sos"),
            (Bodies.Seattle, Site.Uri("king"), "urn:service:sos"));

        // With a longer lifetime the ESRPs' caches would hide whatever happens to LoST.
        var lost = new { Store = "lost", Boundaries = boundaries, CacheLifetime = "00:00:01" };

        // The other addresses of loopback are strangers'.
        var trunks = new { Name = "inside", Networks = "127.0.0.1/32" };
        var esrp = new
        {
            Trunks = trunks,
            Store = "esrp",
            Lost = new[] { Site.Url("lost-a", "/lost"), Site.Url("lost-b", "/lost") },
            DefaultRoute = Site.Uri("king"),
            DnsServers = dns,
        };
        var monroe = new { Store = "monroe", MaxQueue = 1000, Trunks = trunks };
        var king = new { MaxQueue = 1000, Trunks = trunks };
        Site.Add("lost-a", "Lost", lost).Add("lost-b", "Lost", lost).Add("esrp-a", "Esrp", esrp).Add("esrp-b", "Esrp", esrp)
            .Add("monroe-a", "Psapd", monroe).Add("monroe-b", "Psapd", monroe).Add("king", "Psapd", king);
        foreach (var together in (string[][])[["lost-a", "monroe-a", "king"], ["lost-b", "monroe-b"], ["esrp-a", "esrp-b"]])
        {
            await Task.WhenAll(together.Select(name => Site.StartAsync(name)));
        }

        await StartDispatcherAsync(Site.Files.Write("esrps", $"1 sip:{Site.Sip("esrp-a")}\n1 sip:{Site.Sip("esrp-b")}\n"));
    }

    public async Task<string> ActiveMonroeAsync()
    {
        string? active = null;
        await Eventually.True(
            async () => (active = await Site.IsReadyAsync(Monroe[0]) ? Monroe[0]
                : await Site.IsReadyAsync(Monroe[1]) ? Monroe[1]
                : null) is not null);
        return active!;
    }

    /// <summary>Takes away the tables that the ESRPs and Monroe read and write most, or puts them back.</summary>
    public Task SetTablesLostAsync(bool areLost)
    {
        (string Store, string Table)[] tables =
            [("monroe", "accounts"), ("monroe", "calls"), ("monroe", "call_events"),
             ("esrp", "policy_sets"), ("esrp", "log_events")];
        var (from, to) = areLost ? ("", "_lost") : ("_lost", "");
        var statements = tables.Select(each => $"ALTER TABLE ng911_{each.Store}.{each.Table}{from} RENAME TO {each.Table}{to}");
        return ChildProcess.OutputOfAsync("psql", [Postgres.Url, .. statements.SelectMany(sql => new[] { "--command", sql })]);
    }

    public async ValueTask DisposeAsync()
    {
        Site.Dispose();
        await Postgres.SignalAsync("CONT");
        await Postgres.DisposeAsync();
    }

    // An ESRP that stops after its 100 Trying is given up by fr_inv_timer. Our PSAPs ring or queue a call at once.
    private Task StartDispatcherAsync(string esrps) => Kamailio.StartAsync(
        Site,
        Site.Sip("dispatcher"),
        ["tm", "sl", "rr", "pv", "textops", "siputils", "dispatcher"],
        $$"""
        modparam("dispatcher", "list_file", "{{esrps}}")
        modparam("dispatcher", "flags", 2)
        request_route {
          if (is_method("OPTIONS")) { sl_send_reply("200", "OK"); exit; }
          if (has_totag()) { if (loose_route() || t_check_trans()) t_relay(); exit; }
          t_check_trans();
          record_route();
          ds_select_dst("1", "4");
          route(OFFER);
        }
        route[OFFER] {
          t_set_fr(8000, 1000);
          t_on_failure("NEXT");
          t_relay();
        }
        failure_route[NEXT] {
          if (t_check_status("408|5..") && ds_next_dst()) route(OFFER);
        }
        """);
}
