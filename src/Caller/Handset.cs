using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Media;
using Ng911.Shared;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>The SIP stack and the sound path of one phone, on free ports of one address.</summary>
internal sealed class Handset : ITransactionUser, IDisposable
{
    private readonly MediaEngine _engine;
    private readonly IPAddress _address;

    public Handset(IPAddress address, TimeProvider time)
    {
        _address = address;
        Stack = new SipStack([new SipEndPoint(SipTransport.Udp, new IPEndPoint(address, 0))], time, NullLogger.Instance);
        Agent = new UserAgent(Stack);
        _engine = new MediaEngine(address, 0, 0, time, NullLogger.Instance);
        Stack.Start(this);
    }

    public SipStack Stack { get; }

    public UserAgent Agent { get; }

    /// <summary>Takes an incoming call. Without it, the phone is busy.</summary>
    public Action<ServerTransaction>? Invited { get; set; }

    /// <summary>
    /// Media for one call: sends a steady tone, and hands over each 20 ms that it hears, on the mixer's thread.
    /// </summary>
    public (OfferAnswer Media, IDisposable Line) OpenLine(double hertz, Action<ReadOnlySpan<short>> hear)
    {
        var line = _engine.CreateConference();
        var farEnd = line.Join("far end");
        farEnd.Play(Sound.Tone(hertz, TimeSpan.FromSeconds(1)), loop: true);
        farEnd.Listen(hear);
        return (CallMedia.For(farEnd, _address, null, CallMedia.Audio), line);
    }

    public Task HandleAsync(ServerTransaction transaction)
    {
        if (transaction.Request.IsInDialog)
        {
            Agent.HandleInDialog(transaction);
        }
        else if (transaction.Request.Method == "INVITE")
        {
            (Invited ?? (invite => invite.Respond(486)))(transaction);
        }
        else
        {
            Agent.RespondByDefault(transaction);
        }

        return Task.CompletedTask;
    }

    public void HandleAck(SipRequest ack, SipEndPoint source) => Agent.HandleAck(ack);

    public void Dispose()
    {
        Stack.Dispose();
        _engine.Dispose();
    }
}
