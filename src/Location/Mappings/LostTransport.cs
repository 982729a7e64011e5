using System.Diagnostics;
using System.Net.Http.Headers;

namespace Ng911.Location.Mappings;

/// <summary>Puts one query to one server over HTTP (RFC 5222 §14). Every failure comes back as an answer.</summary>
internal sealed class LostTransport : IDisposable
{
    private const int LargestResponse = 2 * 1024 * 1024;

    // Connections are renewed now and then so that a change in DNS is noticed.
    private readonly HttpClient _pooled = NewClient(TimeSpan.FromMinutes(5));
    private readonly HttpClient _unpooled = NewClient(TimeSpan.Zero);

    public async Task<LostAnswer> AskAsync(Uri server, LostQuery query, bool onNewConnection, CancellationToken cancellation)
    {
        var wantsBoundary = true;
        while (true)
        {
            try
            {
                using var response = await PostAsync(server, query.ToXml(wantsBoundary), onNewConnection, cancellation);
                if (!response.IsSuccessStatusCode)
                {
                    return LostAnswer.Unavailable($"HTTP {(int)response.StatusCode}");
                }

                var body = await response.Content.ReadAsByteArrayAsync(cancellation);
                return LostResponseReader.Read(body, response.Content.Headers.ContentType?.CharSet, query.Service);
            }
            catch (HttpRequestException error) when (wantsBoundary && IsTooLarge(error))
            {
                // The call needs only the URI.
                wantsBoundary = false;
            }
            catch (HttpRequestException error) when (!onNewConnection && IsBroken(error))
            {
                // A restart breaks every pooled connection at once, and the handler does not repeat a POST by itself.
                onNewConnection = true;
            }
            catch (Exception error) when (IsFailure(error))
            {
                return LostAnswer.Unavailable(Describe(error));
            }
        }
    }

    /// <summary>Leaves a connection in the pool, by a request that changes nothing and is not counted as a call's.</summary>
    public async Task ConnectAsync(Uri server, CancellationToken cancellation)
    {
        var request = """<getServiceBoundary xmlns="urn:ietf:params:xml:ns:lost1" key="warm-up"/>"""u8.ToArray();
        try
        {
            using var response = await PostAsync(server, request, onNewConnection: false, cancellation);
        }
        catch (Exception error) when (IsFailure(error))
        {
            // Services start in any order; the first call will connect.
        }
    }

    public void Dispose()
    {
        _pooled.Dispose();
        _unpooled.Dispose();
    }

    private async Task<HttpResponseMessage> PostAsync(
        Uri server, byte[] body, bool onNewConnection, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, server) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue(LostQuery.MediaType, "utf-8");
        request.Headers.TryAddWithoutValidation("Cache-Control", "no-cache");
        if (Activity.Current is { IdFormat: ActivityIdFormat.W3C } span)
        {
            request.Headers.TryAddWithoutValidation("traceparent", span.Id);
        }

        return await (onNewConnection ? _unpooled : _pooled).SendAsync(request, cancellation);
    }

    private static HttpClient NewClient(TimeSpan connectionLifetime)
    {
        var handler = new SocketsHttpHandler
        {
            // A caller's location goes to the listed servers and nowhere else.
            UseProxy = false,
            AllowAutoRedirect = false,
            UseCookies = false,
            PooledConnectionLifetime = connectionLifetime,
            ConnectTimeout = TimeSpan.FromSeconds(10),

            // The handler would name a span of its own as the server's parent, and nobody exports that span.
            ActivityHeadersPropagator = null,
        };
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan, MaxResponseContentBufferSize = LargestResponse };
    }

    private static bool IsTooLarge(HttpRequestException error) =>
        error.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded;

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
