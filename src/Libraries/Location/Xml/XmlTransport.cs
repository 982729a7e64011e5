using System.Diagnostics;
using System.Net;
using System.Net.Security;

namespace Ng911.Location.Xml;

/// <summary>The body of a successful HTTP response, or why there is none.</summary>
internal sealed record XmlReply(byte[]? Body, string? Charset = null, string? Fault = null)
{
    public HttpStatusCode? Status { get; init; }

    public bool IsTooLarge { get; init; }
}

/// <summary>Sends the XML requests of LoST and HELD. A failure is returned as a reply, not thrown.</summary>
internal sealed class XmlTransport(string mediaType, SslClientAuthenticationOptions? tls = null) : IDisposable
{
    private const int LargestResponse = 2 * 1024 * 1024;

    // Connections are renewed now and then so that a change in DNS is noticed.
    private readonly HttpClient _pooled = NewClient(TimeSpan.FromMinutes(5), tls);
    private readonly HttpClient _unpooled = NewClient(TimeSpan.Zero, tls);

    public Task<XmlReply> PostAsync(Uri server, byte[] body, bool onNewConnection, CancellationToken cancellation) =>
        AskAsync(server, body, mediaType, onNewConnection, cancellation);

    /// <summary>On a new connection: a server that refused a POST may have left its body unread on the old one.</summary>
    public Task<XmlReply> GetAsync(Uri server, string accept, CancellationToken cancellation) =>
        AskAsync(server, body: null, accept, onNewConnection: true, cancellation);

    public void Dispose()
    {
        _pooled.Dispose();
        _unpooled.Dispose();
    }

    private async Task<XmlReply> AskAsync(
        Uri server, byte[]? body, string accept, bool onNewConnection, CancellationToken cancellation)
    {
        try
        {
            using var response = await SendAsync(server, body, accept, onNewConnection, cancellation);
            return response.IsSuccessStatusCode
                ? new(await response.Content.ReadAsByteArrayAsync(cancellation), response.Content.Headers.ContentType?.CharSet)
                : new(null, Fault: $"HTTP {(int)response.StatusCode}") { Status = response.StatusCode };
        }
        catch (HttpRequestException error) when (!onNewConnection && IsBroken(error))
        {
            // A restart breaks every pooled connection at once, and the handler does not repeat a POST by itself.
            return await AskAsync(server, body, accept, onNewConnection: true, cancellation);
        }
        catch (Exception error) when (IsFailure(error))
        {
            return new(null, Fault: cancellation.IsCancellationRequested ? "no answer in time" : Describe(error))
            {
                IsTooLarge = error is HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded },
            };
        }
    }

    private async Task<HttpResponseMessage> SendAsync(
        Uri server, byte[]? body, string accept, bool onNewConnection, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, server);
        if (body is not null)
        {
            request.Content = new ByteArrayContent(body) { Headers = { ContentType = new(mediaType, "utf-8") } };
        }

        request.Headers.TryAddWithoutValidation("Accept", accept);
        request.Headers.TryAddWithoutValidation("Cache-Control", "no-cache");
        if (Activity.Current is { IdFormat: ActivityIdFormat.W3C } span)
        {
            request.Headers.TryAddWithoutValidation("traceparent", span.Id);
        }

        return await (onNewConnection ? _unpooled : _pooled).SendAsync(request, cancellation);
    }

    private static HttpClient NewClient(TimeSpan connectionLifetime, SslClientAuthenticationOptions? tls)
    {
        var handler = new SocketsHttpHandler
        {
            // A caller's location goes to the listed servers and nowhere else.
            UseProxy = false,
            AllowAutoRedirect = false,
            UseCookies = false,
            SslOptions = tls ?? new(),
            PooledConnectionLifetime = connectionLifetime,
            ConnectTimeout = TimeSpan.FromSeconds(10),

            // The handler would name a span of its own as the server's parent, and nobody exports that span.
            ActivityHeadersPropagator = null,
        };
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan, MaxResponseContentBufferSize = LargestResponse };
    }

    private static bool IsBroken(HttpRequestException error) =>
        error.HttpRequestError is HttpRequestError.ResponseEnded or HttpRequestError.Unknown;

    private static bool IsFailure(Exception error) =>
        error is HttpRequestException or IOException or OperationCanceledException or ObjectDisposedException;

    private static string Describe(Exception error) => (error as HttpRequestException)?.HttpRequestError switch
    {
        HttpRequestError.NameResolutionError => "the name does not resolve",
        HttpRequestError.ConnectionError => "cannot connect",
        HttpRequestError.SecureConnectionError => "TLS failed",
        HttpRequestError.ConfigurationLimitExceeded => "the response is too large",
        HttpRequestError.InvalidResponse => "the response is not HTTP",
        _ => "the connection broke",
    };
}
