using System.Net;

namespace Ng911.Bench;

/// <summary>Our ESRP and Kamailio side by side, with one LoST server for all counties, and SIPp at both ends.</summary>
internal sealed class RoutingRig : IDisposable
{
    private ChildProcess? _kamailio;

    public RoutingRig()
    {
        var psap = Site.Sip("psap");
        Site.Own(new ChildProcess(
            "sipp",
            [
                "-sf", Repository.PathOf("bench/sipp/answer.xml"), .. Sipp.OnLoopback(psap.Port),
                "-buff_size", "4194304", "-default_behaviors", "abortunexp", "-recv_timeout", "30000",
            ]));
        Site.Add("lost", "Lost", new { Boundaries = Outlines.Counties.Write(Site, $"{psap}") })
            .Add(
                "esrp",
                "Esrp",
                new { Lost = Site.Url("lost", "/lost"), DefaultRoute = $"sip:default@{psap}", ProbeInterval = "00:00:00" })
            .Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("esrp") });
        Load = new Load(Site, Outlines.Counties.Callers(each: 10)) { Patience = TimeSpan.FromSeconds(5) };
    }

    public Site Site { get; } = new();

    public Load Load { get; }

    public (IPEndPoint At, int Process) Ours => (Site.Sip("esrp"), Site.ProcessOf("esrp"));

    public (IPEndPoint At, int Process) Kamailio => (Site.Sip("kamailio"), _kamailio!.Id);

    public static async Task<RoutingRig> StartAsync(params string[] services)
    {
        var rig = new RoutingRig();
        foreach (var service in services.Prepend("lost"))
        {
            await (service == "kamailio" ? rig.StartKamailioAsync() : rig.Site.StartAsync(service));
        }

        return rig;
    }

    public void Dispose() => Site.Dispose();

    /// <summary>Starts it afresh, with the reference script if that is beside the corpus.</summary>
    public async Task StartKamailioAsync()
    {
        _kamailio?.Kill();
        var reference = Corpus.PathOf("../checks/kamailio.cfg");
        var script = (await File.ReadAllTextAsync(File.Exists(reference) ? reference : Repository.PathOf("bench/kamailio.cfg")))
            .Replace("@PORT@", $"{Site.Sip("kamailio").Port}")
            .Replace("@LOST@", Site.Url("lost", "/lost"))
            .Replace("@DEFAULT@", $"sip:default@{Site.Sip("psap")}");
        var (file, folder) = (Site.Files.Write("kamailio.cfg", script), Site.Files.Folder);
        _kamailio = Site.Own(new ChildProcess(
            "/usr/sbin/kamailio", ["-f", file, "-DD", "-E", "-m", "2048", "-b", "4194304", "-Y", folder, "-w", folder]));
        await Eventually.True(async () => (await Load.RunAsync(Site.Sip("kamailio"), rate: 10, seconds: 0.1)).Closed == 1);
    }
}
