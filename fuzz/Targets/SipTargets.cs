using System.Net;
using Ng911.Emergency;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Fuzz.Targets;

internal static class SipTargets
{
    private static readonly IPEndPoint Peer = new(IPAddress.Parse("192.0.2.1"), 5060);
    private static readonly DialPlan Plan = new(DialPlan.UsualNumbers, NumberingPlan.UnitedStates);

    public static void Message(byte[] input)
    {
        var (message, fault, status) = SipParser.Parse(input);
        if (message is null || fault is not null)
        {
            _ = (message as SipRequest)?.CreateResponse(status, fault).ToBytes();
            return;
        }

        var written = message.ToBytes();
        Expect.That(Reread(message).ToBytes().SequenceEqual(written));
        ReadHeaders(message);
        _ = (SessionDescription.Of(message), TextMessage.TextOf(message), ConveyedLocation.Of(message).Combined?.ToString());
        foreach (var part in message.Parts())
        {
            _ = (part.ContentId, part.ReadText(), TextMessage.Unwrap(part));
        }

        if (message is SipRequest request)
        {
            Route(request);
        }
    }

    /// <summary>How a stream is cut into reads makes no difference to the messages.</summary>
    public static void Stream(byte[] input) => Expect.That(Framed(input, 4096).SequenceEqual(Framed(input, 7)));

    public static void Sdp(byte[] input)
    {
        if (!SessionDescription.TryParse(input, out var description, out _))
        {
            return;
        }

        foreach (var policy in Enum.GetValues<SrtpPolicy>())
        {
            OfferAnswer Party() =>
                new(Peer.Address, [CallMedia.Audio, CallMedia.Text, CallMedia.Video], _ => 20000) { Srtp = policy };

            var (called, calling) = (Party(), Party());
            if (called.Answer(description) is { } answer)
            {
                Expect.That(SessionDescription.TryParse(answer.ToBody().Content.Span, out var sent, out _)
                    && sent.Media.Count == description.Media.Count);
                _ = (called.Offer().ToBody(), called.Accept(description));
            }

            _ = (calling.WideOffer(), calling.Accept(description), calling.Offer().ToBody());
        }
    }

    public static void Challenge(byte[] input)
    {
        var uri = SipUri.Parse("sip:alice@example.org");
        var request = SipRequest.Create("REGISTER", uri, new NameAddress(uri));
        request.Headers.Push("Via", "SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1");
        var challenge = request.CreateResponse(401);
        HeaderBlock.Read(input, challenge.Headers, out _);
        foreach (var fields in Digest.FieldsOf(challenge, "Authorization"))
        {
            _ = Digest.Response(Digest.AlgorithmIn(fields) ?? DigestAlgorithm.Md5, "secret", "REGISTER", fields);
        }

        if (Digest.Answer(request, challenge, "alice", "secret") is { } again)
        {
            Expect.That(Digest.FieldsOf(Reread(again), "Authorization").Single()["username"] == "alice");
        }
    }

    private static SipMessage Reread(SipMessage message)
    {
        var (again, fault, _) = SipParser.Parse(message.ToBytes());
        Expect.That(fault is null, $"what we write can be read, but: {fault}");
        return again!;
    }

    private static void ReadHeaders(SipMessage message)
    {
        _ = (message.Contact, message.ViaHosts.ToList(), message.From.ToString(), message.To.ToString());
        foreach (var name in message.Headers.Select(header => header.Name).Distinct())
        {
            _ = (message.Headers.Number(name), message.Headers.Lists(name, "timer"), Parameters.After(message.Headers[name]!));
            foreach (var address in message.Headers.Addresses(name))
            {
                _ = (address.WithTag("1").ToString(), (address.Uri as TelUri)?.Number, Locator.UrlOf(address.Uri));
                if (address.Uri is SipUri uri)
                {
                    _ = (uri.Address, uri.Headers.ToList(), uri.With("lr").Without("lr").WithUser("sos").WithoutHeaders());
                    _ = NextHop.TransportOf(uri);
                }
            }
        }
    }

    // What the elements read in a request and write to it on its way to a PSAP.
    private static void Route(SipRequest request)
    {
        _ = (Plan.ServiceOf(request)?.Uri, CallerIdentity.Of(request, NumberingPlan.UnitedStates).KeyIn(request));
        _ = (RoutingDecision.Of(request), Callback.IsMarked(request), Callback.GatewayOf(request), NextHop.UriOf(request));
        _ = (StatePackage.Of(request)?.StateIn(request), TransactionKey.Of(request).Text, request.IsSips);

        request.ReplaceTopVia(request.TopVia!.ReceivedFrom(Peer));
        Reread(request.CreateResponse(200, tag: "ours"));
        Reread(request.CreateSibling("CANCEL", request.Headers["To"]!));

        CallIdentifiers.Of(request, "esrp.example.org").AddTo(request);
        var place = new Location.Place { Shape = new Location.PointShape(new(43, -77)) };
        ConveyedLocation.Attach(request, place, "pres:caller@example.org", "example.org");
        Reread(request);
    }

    private static List<string> Framed(byte[] input, int readSize)
    {
        var (framer, messages) = (new StreamFramer(), new List<string>());
        for (var at = 0; at < input.Length && !framer.IsBroken;)
        {
            var room = framer.Room();
            var count = Math.Min(Math.Min(readSize, room.Length), input.Length - at);
            input.AsMemory(at, count).CopyTo(room);
            framer.Advance(count);
            at += count;
            while (framer.Next() is { } next)
            {
                messages.Add($"{next} {next.Message?.Body.Length}");
            }

            framer.TakePing();
        }

        return messages;
    }
}
