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

    /// <summary>Why there is no place and no reference. It never holds the caller's identity or location.</summary>
    public string? Fault { get; init; }

    /// <summary>The documents that went each way.</summary>
    public XmlExchange? Exchange { get; init; }

    /// <summary>The server gave a location or said that it has none, so a GET would add nothing.</summary>
    internal bool IsDefinite { get; init; }
}

/// <summary>Asks location servers by HELD (RFC 5985). It sends to the URLs that it is given, and follows no redirect.</summary>
/// <param name="tls">For https; null trusts the system's authorities and shows no certificate.</param>
public sealed class HeldClient(TimeProvider time, SslClientAuthenticationOptions? tls) : IDisposable
{
    private const string Documents = $"{PidfLo.MediaType}, {HeldRequest.MediaType}, */*;q=0.1";

    private readonly XmlTransport _http = new(HeldRequest.MediaType, tls);

    public HeldClient(TimeProvider time)
        : this(time, null)
    {
    }

    /// <summary>Asks where a device is (RFC 6155). Returns within <paramref name="limit"/>.</summary>
    /// <param name="device">Its URI, or null for the one that is asking.</param>
    public async Task<HeldAnswer> QueryAsync(Uri server, string? device, HeldPurpose purpose, TimeSpan limit)
    {
        using var deadline = DeadlineIn(limit);
        var request = new HeldRequest { Identities = device is null ? [] : [("uri", device)] }.ToXml(purpose);
        return await AskAsync(server, request, deadline.Token).ConfigureAwait(false);
    }

    /// <summary>
    /// Fetches the location behind a location URI (RFC 6753): by a HELD request, or by GET if that is refused, is not understood
    /// or has no answer in half the time. Returns within <paramref name="limit"/>.
    /// </summary>
    public async Task<HeldAnswer> DereferenceAsync(Uri reference, HeldPurpose purpose, TimeSpan limit)
    {
        using var deadline = DeadlineIn(limit);
        try
        {
            var request = new HeldRequest { Types = [HeldRequest.Geodetic, HeldRequest.Civic] }.ToXml(purpose);
            var post = AskAsync(reference, request, deadline.Token);
            var halfTime = Task.Delay(limit > TimeSpan.Zero ? limit / 2 : TimeSpan.Zero, time, deadline.Token);
            if (await Task.WhenAny(post, halfTime).ConfigureAwait(false) == post
                && await post.ConfigureAwait(false) is { IsDefinite: true } answer)
            {
                return answer;
            }

            // A GET cannot ask for a location that is fit for dispatch, so for that purpose a slow POST is waited for.
            var get = AskAsync(reference, request: null, deadline.Token);
            var first = purpose == HeldPurpose.Dispatch ? post : await Task.WhenAny(post, get).ConfigureAwait(false);
            foreach (var attempt in new[] { first, first == post ? get : post })
            {
                if (await attempt.ConfigureAwait(false) is { Places.Count: > 0 } found)
                {
                    return found;
                }
            }

            var (posted, got) = (await post.ConfigureAwait(false), await get.ConfigureAwait(false));
            return posted.Fault is null || got.Fault is null || posted.Fault == got.Fault
                ? posted
                : posted with { Fault = $"{posted.Fault}; asked by GET, {got.Fault}" };
        }
        finally
        {
            // Ends whichever request is still open.
            await deadline.CancelAsync().ConfigureAwait(false);
        }
    }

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
                return new HeldAnswer
                {
                    Fault = $"it answered {code}",
                    IsDefinite = code is "locationUnknown" or "notLocatable" or "timeout",
                };
            }

            foreach (var _ in xml.Children().Where(name => name == "locationUriSet"))
            {
                references.AddRange(
                    xml.Children().Select(_ => xml.Text()).OfType<string>().Where(Mappings.LostResponseReader.IsUri));
            }
        }
        catch (XmlException)
        {
            // PidfLo.Read, below, salvages what it can from a damaged document.
        }

        Place[] places = [.. PidfLo.Read(body, charset).Places.Where(place => place is not { Shape: null, Civic: null })];
        return new HeldAnswer
        {
            Places = places,
            References = references,
            IsDefinite = places.Length > 0,
            Fault = places.Length + references.Count == 0 ? "its answer has no location" : null,
        };
    }

    private CancellationTokenSource DeadlineIn(TimeSpan limit) => new(limit > TimeSpan.Zero ? limit : TimeSpan.Zero, time);

    /// <param name="request">Null for a GET.</param>
    private async Task<HeldAnswer> AskAsync(Uri server, byte[]? request, CancellationToken deadline)
    {
        var askedAt = time.GetUtcNow();
        Task<XmlReply> SendAsync() => request is null
            ? _http.GetAsync(server, Documents, deadline)
            : _http.PostAsync(server, request, onNewConnection: false, deadline);

        // The first request of an HttpClient does much work before it yields, and our caller may be a SIP stack's loop.
        var reply = await Task.Run(SendAsync, CancellationToken.None).ConfigureAwait(false);
        var answer = reply.Body is { } body
            ? Read(body, reply.Charset)
            : new HeldAnswer { Fault = deadline.IsCancellationRequested ? "it did not answer in time" : reply.Fault };
        return answer with { Exchange = XmlExchange.Of(isLost: false, server, askedAt, request ?? [], reply) };
    }
}
