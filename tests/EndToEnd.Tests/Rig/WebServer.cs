using System.Collections.Concurrent;
using System.Net;
using System.Text;

namespace Ng911.EndToEnd.Tests;

/// <summary>An HTTP server on loopback that keeps its requests. A null answer leaves the request hanging.</summary>
internal sealed class WebServer : IDisposable
{
    private readonly HttpListener _listener = new();

    public WebServer(Func<string, Task<string?>> answer)
    {
        _listener.Prefixes.Add($"{Url}/");
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await _listener.GetContextAsync(), answer);
            }
        });
    }

    public string Url { get; } = $"http://127.0.0.1:{Ports.Free()}";

    /// <summary>Each path with its body, one character a byte.</summary>
    public ConcurrentQueue<(string Path, string Body)> Requests { get; } = new();

    /// <summary>While this is set, it is the answer to every request.</summary>
    public (int Status, string Body)? Answer { get; set; }

    public void Dispose() => _listener.Abort();

    private async Task ServeAsync(HttpListenerContext context, Func<string, Task<string?>> answer)
    {
        using var body = new StreamReader(context.Request.InputStream, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        Requests.Enqueue((context.Request.RawUrl!, await body.ReadToEndAsync()));
        if ((Answer?.Body ?? await answer(context.Request.RawUrl!)) is { } text)
        {
            context.Response.StatusCode = Answer?.Status ?? 200;
            context.Response.Close(Encoding.UTF8.GetBytes(text), willBlock: false);
        }
    }
}
