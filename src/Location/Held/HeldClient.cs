using System.Net.Security;
using System.Xml;
using Ng911.Location.Held;
using Ng911.Location.Xml;

namespace Ng911.Location;

/// <summary>Why a location is wanted, which tells the server how long it may take (RFC 5985 §6.1).</summary>
public enum HeldPurpose
{
    Routing,
    Dispatch,
}

/// <summary>The outcome of a HELD request.</summary>
public sealed record HeldAnswer
{
    public IReadOnlyList<Place> Places { get; init; } = [];

    /// <summary>Location URIs, by which the location can be asked for again.</summary>
    public IReadOnlyList<string> References { get; init; } = [];

    /// <summary>Why there is neither. It never holds the caller's identity or location.</summary>
    public string? Fault { get; init; }

    /// <summary>The documents that went each way.</summary>
    public XmlExchange? Exchange { get; init; }
}

/// <summary>Asks location servers by HELD (RFC 5985). It sends to the URLs that it is given, and follows no redirect.</summary>
/// <param name="tls">For https; null trusts the system's authorities and shows no certificate.</param>
public sealed class HeldClient(TimeProvider time, SslClientAuthenticationOptions? tls) : IDisposable
{
    private readonly XmlTransport _http = new(HeldRequest.MediaType, tls);

    public HeldClient(TimeProvider time)
        : this(time, null)
    {
    }

    /// <summary>Asks where a device is (RFC 6155). Returns within <paramref name="limit"/>.</summary>
    /// <param name="device">Its URI, or null for the one that is asking.</param>
    public Task<HeldAnswer> QueryAsync(Uri server, string? device, HeldPurpose purpose, TimeSpan limit) =>
        AskAsync(server, new HeldRequest { Identities = device is null ? [] : [("uri", device)] }.ToXml(purpose), limit);

    /// <summary>Fetches the location behind a location URI (RFC 6753). Returns within <paramref name="limit"/>.</summary>
    public Task<HeldAnswer> DereferenceAsync(Uri reference, HeldPurpose purpose, TimeSpan limit) =>
        AskAsync(reference, new HeldRequest { Types = [HeldRequest.Geodetic, HeldRequest.Civic] }.ToXml(purpose), limit);

    public void Dispose() => _http.Dispose();

    // RFC 5985 §6.3: a failure is an <error> inside an HTTP 200. Only its code is passed on, since its message may name the
    // caller.
    internal static HeldAnswer Read(byte[] body, string? charset)
    {
        List<string> references = [];
        try
        {
            using var xml = new XmlCursor(XmlEncoding.Decode(body, charset));
            if (xml.Root() == "error")
            {
                var code = xml.Attribute("code") is { Length: > 0 and < 40 } name
                    && name.All(char.IsAsciiLetter) ? name : "an error";
                return new HeldAnswer { Fault = $"it answered {code}" };
            }

            foreach (var _ in xml.Children().Where(name => name == "locationUriSet"))
            {
                references.AddRange(
                    xml.Children().Select(_ => xml.Text()).OfType<string>().Where(Mappings.LostResponseReader.IsUri));
            }
        }
        catch (XmlException)
        {
            // The reader of PIDF-LO knows how much of a damaged document can be trusted.
        }

        Place[] places = [.. PidfLo.Read(body, charset).Places.Where(place => place is not { Shape: null, Civic: null })];
        return new HeldAnswer
        {
            Places = places,
            References = references,
            Fault = places.Length + references.Count == 0 ? "its answer has no location" : null,
        };
    }

    private async Task<HeldAnswer> AskAsync(Uri server, byte[] request, TimeSpan limit)
    {
        var askedAt = time.GetUtcNow();
        using var deadline = new CancellationTokenSource(limit > TimeSpan.Zero ? limit : TimeSpan.Zero, time);

        // The first request of an HttpClient does much work before it yields, and our caller may be a SIP stack's loop.
        var reply =
            await Task.Run(() => _http.PostAsync(server, request, onNewConnection: false, deadline.Token)).ConfigureAwait(false);
        var answer = reply.Body is { } body
            ? Read(body, reply.Charset)
            : new HeldAnswer { Fault = deadline.IsCancellationRequested ? "it did not answer in time" : reply.Fault };
        return answer with { Exchange = XmlExchange.Of(isLost: false, server, askedAt, request, reply) };
    }
}
