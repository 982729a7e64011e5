using System.Buffers;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Emergency;
using Ng911.Location.Held;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.Subscribers;

namespace Ng911.BorderGateway.Held;

/// <summary>
/// Serves the subscriber database by HELD: by identity (RFC 6155) to listed clients, and by location URI (RFC 6753).
/// </summary>
internal sealed class LocationServer(
    SubscriberDatabase subscribers, LocationUris uris, HeldOptions options, RoutingOptions routing)
{
    private const int LargestRequest = 16 * 1024;

    // A pseudonym, so that whoever holds a location URI learns the place but not the subscriber.
    private const string Entity = "pres:anonymous@anonymous.invalid";

    public void MapTo(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/held", QueryAsync);
        routes.MapMethods("/held/{token}", [HttpMethods.Get, HttpMethods.Post], DereferenceAsync);
    }

    // The media types are not checked, for the sake of clients that send text/xml.
    private static async Task<HeldRequest> ReadAsync(HttpRequest http)
    {
        var read = await http.BodyReader.ReadAtLeastAsync(LargestRequest + 1);
        var request = read.Buffer.Length > LargestRequest
            ? new HeldRequest { Error = "requestError" }
            : HeldRequest.Read(read.Buffer.ToArray(), http.GetTypedHeaders().ContentType?.Charset.Value);
        http.BodyReader.AdvanceTo(read.Buffer.End);
        return request;
    }

    private static async Task SendAsync(HttpResponse http, HeldRequest request, Func<byte[]> answer)
    {
        var body = request.Error is { } code
            ? HeldResponse.Error(code, "The body is not a locationRequest of at most 16 KB.")
            : answer();
        http.ContentType = $"{HeldRequest.MediaType};charset=utf-8";
        http.ContentLength = body.Length;
        http.Headers.CacheControl = "no-store";
        await http.BodyWriter.WriteAsync(body);
    }

    private async Task QueryAsync(HttpContext http)
    {
        var request = await ReadAsync(http.Request);
        await SendAsync(http.Response, request, () =>
        {
            List<CallerAddress> names = [.. request.Identities.Select(AddressOf).OfType<CallerAddress>()];
            var reached = new IPEndPoint(http.Connection.LocalIpAddress!, http.Connection.LocalPort);
            var self = options.PublicUrl ?? new Uri($"{http.Request.Scheme}://{reached}");
            return !HttpClients.IsIn(http, options.Clients)
                ? HeldResponse.Error("badIdentifier", "This address is not among the Held.Clients.")
                : names.Count == 0 ? HeldResponse.Error("badIdentifier", "Name the device by its uri, msisdn or mdn.")
                : subscribers.Find(new CallerIdentity(names, null)) is var (key, place)
                    ? HeldResponse.For(request, place, Entity, () => uris.For(key, self))
                : HeldResponse.Error("locationUnknown", "No subscriber has that identity.");
        });
    }

    private async Task DereferenceAsync(HttpContext http)
    {
        if (uris.SubscriberIn((string)http.Request.RouteValues["token"]!) is not { } key)
        {
            http.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        var request = HttpMethods.IsGet(http.Request.Method) ? new HeldRequest() : await ReadAsync(http.Request);
        await SendAsync(http.Response, request, () => subscribers[key] is { } place
            ? HeldResponse.For(request, place, Entity, reference: null)
            : HeldResponse.Error("locationUnknown", "The subscriber is no longer listed."));
    }

    // RFC 6155 §3.6: the two kinds of number are international, and have no plus sign.
    private CallerAddress? AddressOf((string Kind, string Value) identity) =>
        AbsoluteUri.Read(identity.Kind switch
        {
            "uri" => identity.Value,
            "msisdn" or "mdn" => $"tel:+{identity.Value}",
            _ => "",
        }) is { } uri ? CallerAddress.Of(uri, routing.Numbering) : null;
}
