using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Caller;
using Ng911.Emergency;
using Ng911.Indoor;
using Ng911.Location;
using Ng911.Media;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Demo;

/// <summary>
/// A carrier's trunk with made-up subscribers, who dial 911 at the gateway and pick up when they are called back.
/// </summary>
internal sealed class DemoCarrier : ITransactionUser, IDisposable
{
    // A soft tune stands in for a caller's voice.
    private static readonly Sound Tune = Sound.Concat(
        ((double[])[392, 494, 587, 494, 0, 0, 0, 0])
            .Select(hertz => Sound.Tone(hertz, TimeSpan.FromMilliseconds(300), hertz == 0 ? 0 : 0.08)));

    private readonly SipStack _stack =
        new([new(SipTransport.Udp, new(IPAddress.Loopback, 0))], TimeProvider.System, NullLogger.Instance);
    private readonly MediaEngine _sound = new(IPAddress.Loopback, 0, 0, TimeProvider.System, NullLogger.Instance);
    private readonly UserAgent _agent;
    private readonly SipUri _gateway;

    public DemoCarrier(SipUri gateway)
    {
        (_gateway, _agent) = (gateway, new UserAgent(_stack));
        _stack.Start(this);
    }

    /// <summary>Any address on this trunk is picked up, so it can stand for a responder too.</summary>
    public SipUri AddressOf(string user) => _stack.Listeners[0].ToUri(user);

    public void Dial(DemoCaller caller) => _stack.Loop.Run(() =>
    {
        var self = AddressOf(caller.Number);
        var invite = SipRequest.Create("INVITE", _gateway.WithUser("911"), new NameAddress(self));
        List<BodyPart> parts = [.. caller.Data];
        foreach (var part in parts)
        {
            invite.Headers.Add("Call-Info", $"<cid:{part.ContentId}>;purpose={part.Headers["Content-Type"]!.Split('/', '+')[1]}");
        }

        if (caller.Place is not null)
        {
            parts.Add(ConveyedLocation.Refer(invite, caller.Place, self.ToString(), "demo.invalid"));
        }

        if (caller.Language is not null)
        {
            invite.Headers.Add("Accept-Language", caller.Language);
        }

        var call = Converse(caller.Duration, media => _agent.Call(invite, media, parts, contactUser: caller.Number));
        if (caller is { IsRiding: true, Place: { } lobby } && call is OutgoingSession session)
        {
            session.Answered += answer => _ = RideAsync(session, lobby);
        }
    });

    public Task HandleAsync(ServerTransaction transaction)
    {
        if (transaction.Request is { Method: "INVITE", IsInDialog: false })
        {
            var callback = Converse(TimeSpan.FromMinutes(2), media => _agent.Take(transaction, media)) as IncomingSession;
            callback?.Ring();
            _stack.Loop.After(TimeSpan.FromSeconds(2), () => callback?.Answer());
        }
        else
        {
            _agent.HandleInDialog(transaction);
        }

        return Task.CompletedTask;
    }

    public void HandleAck(SipRequest ack, SipEndPoint source) => _agent.HandleAck(ack);

    public void Dispose()
    {
        _stack.Dispose();
        _sound.Dispose();
    }

    private static Task RideAsync(Session call, Place lobby)
    {
        string? told = null;
        void Tell(FloorEstimate floor)
        {
            if (!call.IsEnded && floor.Label != told)
            {
                told = floor.Label;
                var place = FloorTrace.Raise(lobby with { Timestamp = DateTimeOffset.UtcNow }, floor);
                _ = call.SendAsync(
                    "UPDATE", update => ConveyedLocation.Attach(update, place, $"{update.From.Uri}", "demo.invalid"));
            }
        }

        return DemoElevator.Trace.RunAsync(null, null, Tell, _ => { }, TimeProvider.System, CancellationToken.None);
    }

    private Session? Converse(TimeSpan duration, Func<OfferAnswer, Session?> begin)
    {
        var line = _sound.CreateConference();
        var psap = line.Join("PSAP");
        if (begin(CallMedia.For(psap, IPAddress.Loopback, null, CallMedia.Audio)) is not { } session)
        {
            line.Dispose();
            return null;
        }

        session.Ended += _ => line.Dispose();
        _stack.Loop.After(duration, session.HangUp);
        psap.Play(Tune, loop: true);
        return session;
    }
}
