using System.Net.Security;
using Ng911.Location.Xml;

namespace Ng911.Location.Mappings;

/// <summary>Sends one query to one server over HTTP (RFC 5222 §14). A failure is returned as an answer, not thrown.</summary>
internal sealed class LostTransport(SslClientAuthenticationOptions? tls, TimeProvider time) : IDisposable
{
    private readonly XmlTransport _http = new(LostQuery.MediaType, tls);

    public async Task<LostAnswer> AskAsync(Uri server, LostQuery query, bool onNewConnection, CancellationToken cancellation)
    {
        var (request, askedAt) = (query.ToXml(wantsBoundary: !query.WantsMatch), time.GetUtcNow());
        var reply = await _http.PostAsync(server, request, onNewConnection, cancellation);
        if (reply.IsTooLarge)
        {
            // The call needs only the URI.
            reply = await _http.PostAsync(server, query.ToXml(wantsBoundary: false), onNewConnection, cancellation);
        }

        query.Observe?.Invoke(XmlExchange.Of(isLost: true, server, askedAt, request, reply));
        return reply.Body is { } body
            ? LostResponseReader.Read(body, reply.Charset, query.Service)
            : LostAnswer.Unavailable(reply.Fault!);
    }

    /// <summary>
    /// Opens a pooled connection, with a request that changes nothing and is not counted as a call's. Services start in any
    /// order, so this may fail; the first call then connects.
    /// </summary>
    public Task ConnectAsync(Uri server, CancellationToken cancellation) => _http.PostAsync(
        server,
        [.. """<getServiceBoundary xmlns="urn:ietf:params:xml:ns:lost1" key="warm-up"/>"""u8],
        onNewConnection: false,
        cancellation);

    public void Dispose() => _http.Dispose();
}
