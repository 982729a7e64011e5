using System.Net;
using System.Net.Sockets;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Writes the MESSAGE (RFC 3428) that carries a text to the PSAP.</summary>
internal sealed class MessageBuilder(SipStack stack, RoutingOptions routing)
{
    private SipEndPoint Listener => field ??= Reachable(stack.Listeners.MinBy(listener => listener.Transport)!);

    public SipUri AddressOf(Texter texter) =>
        texter.OwnUri is { } own ? SipUri.Parse(own) : SipUri.Of(texter.Name, Listener.EndPoint.ToString());

    public SipRequest For(QueuedText text, CallIdentifiers identifiers, Place? place, RoutingDecision route)
    {
        var request = Addressed(text, text.Service.Uri, AddressOf(text.Texter), route.NextHop);
        request.Headers.Add("Contact", $"<{Listener.ToUri(text.Texter.Name)}>");
        request.Headers.Add(RoutingDecision.HeaderName, route.ToHeaderValue());
        identifiers.AddTo(request);
        Callback.NameGateway(request, Listener.ToUri());
        return Filled(request, text, place);
    }

    /// <summary>The MESSAGE for a non-emergency text, addressed to the service whose number it was sent to.</summary>
    public SipRequest ForService(QueuedText text, SipUri service)
    {
        var from = Listener.ToUri(text.Texter.Address.Length > 0 ? text.Texter.Address : "unknown");
        return Filled(Addressed(text, service, from, service), text, text.Place);
    }

    private static SipRequest Addressed(QueuedText text, AbsoluteUri to, SipUri from, SipUri nextHop)
    {
        var request = SipRequest.Create("MESSAGE", to, new NameAddress(from));
        request.Headers.Add("Route", $"<{nextHop.WithoutHeaders().With("lr")}>");
        request.Headers.Add("Date", text.AcceptedAt.ToString("R"));
        request.Headers.Add(TextMessage.IdHeader, text.Id);
        return request;
    }

    private SipRequest Filled(SipRequest request, QueuedText text, Place? place)
    {
        if (text.Undelivered is { } reply)
        {
            request.Headers.Add(TextMessage.UndeliveredHeader, reply);
            if (text.Fault is { } fault)
            {
                request.Headers.Add(TextMessage.FaultHeader, fault);
            }

            return request;
        }

        if (text.Body is { } body)
        {
            request.SetBody(TextMessage.BodyOf(body));
        }

        if (place is not null)
        {
            ConveyedLocation.Attach(request, place, request.From.Uri.ToString(), routing.ElementId);
        }

        return request;
    }

    // Nobody can reply to a wildcard address, or to one behind a NAT.
    private SipEndPoint Reachable(SipEndPoint listener)
    {
        var esrp = routing.DefaultRoute.Address ?? Resolve(routing.DefaultRoute.Host, listener.Address.AddressFamily);
        var seen = stack.Options.AsSeenBy(esrp, LocalAddresses.SeenBy(listener.Address, esrp));
        return listener with { EndPoint = new(seen, listener.EndPoint.Port) };
    }

    private static IPAddress? Resolve(string host, AddressFamily family)
    {
        try
        {
            return Dns.GetHostAddresses(host, family).FirstOrDefault();
        }
        catch (SocketException)
        {
            // A name may have SRV records alone.
            return null;
        }
    }
}
