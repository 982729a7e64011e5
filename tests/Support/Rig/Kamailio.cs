using System.Net;

namespace Ng911.Support;

/// <summary>Runs Kamailio with a script of the test's own.</summary>
public static class Kamailio
{
    /// <summary>Returns once it answers OPTIONS, which the script must see to.</summary>
    public static async Task StartAsync(Site site, IPEndPoint at, string[] modules, string script)
    {
        var file = site.Files.Write($"kamailio-{at.Port}.cfg", $$"""
            #!KAMAILIO
            children=1
            tcp_children=1
            auto_aliases=no
            dns=no
            listen=udp:{{at}}
            listen=tcp:{{at}}
            {{string.Concat(modules.Select(name => $"loadmodule \"{name}.so\"\n"))}}
            {{script}}
            """);
        string[] arguments = ["-f", file, "-DD", "-E", "-Y", site.Files.Folder, "-w", site.Files.Folder];
        var kamailio = site.Own(new ChildProcess("/usr/sbin/kamailio", arguments));
        var probe = site.Peer("probe");
        await Eventually.True(() =>
        {
            Assert.False(kamailio.HasExited, kamailio.Errors);
            probe.Send(probe.Build("OPTIONS", $"sip:{at}"), at);
            return probe.Heard.Count > 0;
        });
    }
}
