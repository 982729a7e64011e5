using System.Net;

namespace Ng911.Support;

/// <summary>A DNS server on loopback that knows only what it is told, and asks nobody.</summary>
public static class Dnsmasq
{
    public static string Srv(string name, IPEndPoint server, int priority) =>
        $"--srv-host={name},host.test,{server.Port},{priority}";

    /// <returns>Its address. The name <c>host.test</c> is 127.0.0.1.</returns>
    public static async Task<string> StartAsync(Site site, params string[] records)
    {
        var port = Ports.Free();
        var server = site.Own(new ChildProcess(
            "/usr/sbin/dnsmasq",
            [
                "--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts", "--bind-interfaces", "--local=/test/",
                "--listen-address=127.0.0.1", $"--port={port}", "--local-ttl=60", "--host-record=host.test,127.0.0.1", .. records,
            ]));
        await Eventually.True(() => server.Errors.Contains("started"));
        return $"127.0.0.1:{port}";
    }
}
