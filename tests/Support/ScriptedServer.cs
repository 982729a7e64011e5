using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.Support;

/// <summary>A loopback server that reads HTTP requests and replies with whatever the test says, right or wrong.</summary>
public sealed class ScriptedServer : IDisposable
{
    /// <summary>At the end of a reply, closes the connection there.</summary>
    public const string HangUp = "\u0004";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stopped = new();

    public ScriptedServer(string reply)
        : this(_ => Task.FromResult(reply))
    {
    }

    public ScriptedServer(Func<Request, Task<string>> script)
    {
        Script = script;
        _listener.Start();
        Url = new Uri($"http://{_listener.LocalEndpoint}/lost");
        _ = AcceptAsync(_stopped.Token);
    }

    public static Task<string> Silence => new TaskCompletionSource<string>().Task;

    public Uri Url { get; }

    public Func<Request, Task<string>> Script { get; set; }

    public ConcurrentQueue<Request> Requests { get; } = [];

    public static string Http(string body, string status = "200 OK") =>
        $"HTTP/1.1 {status}\r\nContent-Length: {body.Length}\r\n\r\n{body}";

    public static string Errors(string errors) =>
        Http($"<errors xmlns='urn:ietf:params:xml:ns:lost1' source='a.example'>{errors}</errors>");

    public static string Found(
        string uri, string expires = "NO-EXPIRATION", string boundary = "", string warnings = "") => Http($"""
        <findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1">
          <mapping expires="{expires}" lastUpdated="2020-01-01T00:00:00Z" source="a.example" sourceId="7">
            <displayName xml:lang="en">
              Monroe County
            </displayName>
            <service>urn:service:sos</service>
            <serviceBoundary profile="geodetic-2d" xmlns:g="http://www.opengis.net/gml">{boundary}</serviceBoundary>
            <uri>{uri}</uri>
            <serviceNumber>911</serviceNumber>
          </mapping>
          <warnings source="a.example">{warnings}</warnings>
        </findServiceResponse>
        """);

    public void ReplyWith(string reply) => Script = _ => Task.FromResult(reply);

    public void Dispose()
    {
        _stopped.Cancel();
        _stopped.Dispose();
        _listener.Dispose();
    }

    private async Task AcceptAsync(CancellationToken stopped)
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(stopped), stopped);
        }
    }

    private async Task ServeAsync(TcpClient accepted, CancellationToken stopped)
    {
        using var connection = accepted;
        using var reader = new StreamReader(connection.GetStream(), Encoding.Latin1);
        for (var isReused = false; await reader.ReadLineAsync(stopped) is { } start; isReused = true)
        {
            Dictionary<string, string> headers = [];
            while ((await reader.ReadLineAsync(stopped))?.Split(": ", 2) is [var name, var value])
            {
                headers[name] = value;
            }

            var body = new char[int.Parse(headers.GetValueOrDefault("Content-Length", "0"), CultureInfo.InvariantCulture)];
            if (body.Length > 0)
            {
                await reader.ReadBlockAsync(body, stopped);
            }

            var request = new Request(headers, new string(body), isReused, start.Split(' ')[0]);
            Requests.Enqueue(request);
            var reply = await Script(request).WaitAsync(stopped);
            await connection.GetStream().WriteAsync(Encoding.Latin1.GetBytes(reply.Replace(HangUp, "")), stopped);
            if (reply.EndsWith(HangUp, StringComparison.Ordinal))
            {
                return;
            }
        }
    }

    /// <param name="IsReused">An earlier request came on the same connection.</param>
    public sealed record Request(IReadOnlyDictionary<string, string> Headers, string Body, bool IsReused, string Method);
}
