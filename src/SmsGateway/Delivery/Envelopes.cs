using System.Net;
using System.Net.Sockets;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Writes the MESSAGE (RFC 3428) that carries a text to the PSAP.</summary>
internal sealed class Envelopes(SipStack stack, RoutingOptions routing)
{
    private SipEndPoint Listener => field ??= Reachable(stack.Listeners.MinBy(listener => listener.Transport)!);

    public SipUri AddressOf(Texter texter) =>
        texter.OwnUri is { } own ? SipUri.Parse(own) : SipUri.Of(texter.Name, Listener.EndPoint.ToString());

    public SipRequest For(QueuedText text, CallIdentifiers identifiers, Place? place, RoutingDecision route)
    {
        var from = AddressOf(text.Texter);
        var request = SipRequest.Create("MESSAGE", text.Service.Uri, new NameAddress(from));
        request.Headers.Add("Route", $"<{route.NextHop.WithoutHeaders().With("lr")}>");
        request.Headers.Add("Contact", $"<{Listener.ToUri(text.Texter.Name)}>");
        request.Headers.Add("Date", text.AcceptedAt.ToString("R"));
        request.Headers.Add(TextMessage.IdHeader, text.Id);
        request.Headers.Add(RoutingDecision.HeaderName, route.ToHeaderValue());
        identifiers.AddTo(request);
        Callback.NameGateway(request, Listener.ToUri());
        if (text.Undelivered is { } reply)
        {
            request.Headers.Add(TextMessage.UndeliveredHeader, reply);
            return request;
        }

        if (text.Body is { } body)
        {
            request.SetBody(TextMessage.BodyOf(body));
        }

        if (place is not null)
        {
            ConveyedLocation.Attach(request, place, from.ToString(), routing.ElementId);
        }

        return request;
    }

    // Nobody can reply to a wildcard address. Connecting a UDP socket sends nothing, and shows which of ours the ESRP sees.
    private SipEndPoint Reachable(SipEndPoint listener)
    {
        if (!listener.Address.Equals(IPAddress.Any) && !listener.Address.Equals(IPAddress.IPv6Any))
        {
            return listener;
        }

        using var probe = new Socket(listener.Address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        probe.Connect(routing.DefaultRoute.Host.Trim('[', ']'), routing.DefaultRoute.Port ?? 5060);
        return listener with { EndPoint = new(((IPEndPoint)probe.LocalEndPoint!).Address, listener.EndPoint.Port) };
    }
}
