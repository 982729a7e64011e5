using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Emergency;
using Ng911.Media;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Caller;

/// <summary>The media of one call.</summary>
internal sealed record Line(Conference Conference, Participant FarEnd, OfferAnswer Media) : IDisposable
{
    public void Dispose() => Conference.Dispose();
}

/// <summary>The SIP stack and the sound path of one phone, on free ports of one address.</summary>
internal sealed class Handset : ITransactionUser, IDisposable
{
    private static readonly TimeSpan HangUpTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongSilence = TimeSpan.FromSeconds(3);

    private readonly MediaEngine _engine;
    private readonly IPAddress _address;

    public Handset(IPAddress address, TimeProvider time)
    {
        _address = address;
        Stack = Listen(address, time);
        Agent = new UserAgent(Stack) { Methods = ["MESSAGE"] };
        _engine = new MediaEngine(address, 0, 0, time, NullLogger.Instance);
        Stack.Start(this);
    }

    public SipStack Stack { get; }

    public UserAgent Agent { get; }

    /// <summary>Takes an incoming call. Without it, the phone is busy.</summary>
    public Action<ServerTransaction>? Invited { get; set; }

    /// <summary>Takes an incoming MESSAGE outside a call.</summary>
    public Func<ServerTransaction, bool>? Texted { get; set; }

    /// <summary>Accepts a MESSAGE, and tells what it says.</summary>
    public static bool Read(ServerTransaction message, Action<string> tell)
    {
        message.Respond(200);
        if (TextMessage.TextOf(message.Request) is { } text)
        {
            tell($"Reply: {text}");
        }

        return true;
    }

    /// <param name="hear">Gets each 20 ms that the far end sends, on the mixer's thread.</param>
    public Line OpenLine(Action<ReadOnlySpan<short>> hear, bool hasText = false)
    {
        var conference = _engine.CreateConference();
        var farEnd = conference.Join("far end");
        farEnd.Listen(hear);
        MediaCapability[] can = hasText ? [CallMedia.Audio, CallMedia.Text with { IsOffered = true }] : [CallMedia.Audio];
        return new Line(conference, farEnd, CallMedia.For(farEnd, _address, null, can));
    }

    /// <summary>Warns of a silent hop long before its request times out. Cancel this on any response.</summary>
    public Alarm WatchFor(SipUri hop, Action<string> tell) =>
        Stack.Loop.After(LongSilence, () => tell($"No answer from {hop} yet. Is it running, and is that its address?"));

    /// <summary>Waits a little for a BYE or a CANCEL that may still need repeating. Call this on the loop.</summary>
    public async Task SettleAsync()
    {
        for (var until = Stack.Loop.Elapsed + HangUpTimeout; Stack.IsAwaitingResponse && Stack.Loop.Elapsed < until;)
        {
            await Stack.Loop.DelayAsync(TimeSpan.FromMilliseconds(5));
        }
    }

    public Task HandleAsync(ServerTransaction transaction)
    {
        if (transaction.Request.IsInDialog)
        {
            Agent.HandleInDialog(transaction);
        }
        else if (transaction.Request.Method == "INVITE")
        {
            if (Invited is { } invited)
            {
                invited(transaction);
            }
            else
            {
                transaction.Respond(486);
            }
        }
        else if (transaction.Request.Method != "MESSAGE" || Texted?.Invoke(transaction) != true)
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

    // RFC 3261 §18.2.1: on both transports at one port, since a large request goes by TCP and a callback may return that way.
    private static SipStack Listen(IPAddress address, TimeProvider time, int triesLeft = 20)
    {
        var at = new IPEndPoint(address, Random.Shared.Next(49_152, 65_536));
        try
        {
            return new SipStack([new(SipTransport.Udp, at), new(SipTransport.Tcp, at)], time, NullLogger.Instance);
        }
        catch (IOException) when (triesLeft > 0)
        {
            return Listen(address, time, triesLeft - 1);
        }
    }
}
