using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.Demo;

/// <summary>Stands in for an APRS-IS server, which passes on what its stations have heard.</summary>
internal sealed class DemoRadio : IDisposable
{
    /// <summary>N0CALL is a placeholder that is assigned to nobody.</summary>
    public const string Callsign = "N0CALL-7";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly PeriodicTimer _keepAlive = new(TimeSpan.FromSeconds(20));
    private readonly Task<Socket> _client;

    public DemoRadio()
    {
        _listener.Start();
        _client = _listener.AcceptSocketAsync();
        _ = KeepAliveAsync();
    }

    public EndPoint EndPoint => _listener.LocalEndpoint;

    public async Task RelayAsync(string line) => await (await _client).SendAsync(Encoding.UTF8.GetBytes(line + "\r\n"));

    public void Dispose()
    {
        _keepAlive.Dispose();
        _listener.Dispose();
        if (_client.IsCompletedSuccessfully)
        {
            _client.Result.Dispose();
        }
    }

    private async Task KeepAliveAsync()
    {
        do
        {
            await RelayAsync("# Ng911 demo");
        }
        while (await _keepAlive.WaitForNextTickAsync());
    }
}
