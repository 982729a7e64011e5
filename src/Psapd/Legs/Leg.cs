using Ng911.Media;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

internal enum LegRole
{
    /// <summary>The one whom the call is for: the emergency caller, or whoever a call-taker rang.</summary>
    Caller,
    CallTaker,

    /// <summary>A responder or another PSAP, who keeps the call when the call-takers leave.</summary>
    Responder,

    /// <summary>An interpreter or another third party, who does not.</summary>
    Guest,

    /// <summary>A supervisor whom nobody hears.</summary>
    Listener,

    /// <summary>A supervisor whom only call-takers hear.</summary>
    Whisperer,
}

/// <summary>One party's place in a call. It reports to its call when it connects, changes and ends.</summary>
internal abstract class Leg(Call call, LegRole role, string name, CallTaker? callTaker)
{
    /// <summary>Raised after each change of <see cref="Progress"/>, and when the leg ends.</summary>
    public event Action? Changed;

    public string Id { get; } = Tokens.New()[..8];

    public Call Call { get; } = call;

    public LegRole Role { get; set; } = role;

    public string Name { get; } = name;

    public CallTaker? CallTaker { get; } = callTaker;

    /// <summary>Its label is sent with its text to every party, outsiders too, so a caller's does not say who they are.</summary>
    public Participant Participant { get; } =
        call.Conference.Join(role == LegRole.Caller && call.Record.IsEmergencyWork ? "Caller" : name);

    /// <summary>How the attempt to reach this party stands, as a SIP status line would say it.</summary>
    public (int Status, string Reason) Progress { get; private set; } = (100, "Trying");

    public bool IsConnected => Progress.Status == 200 && End is null;

    public SessionEnd? End { get; private set; }

    /// <summary>Whether the party was rung and did not take the call.</summary>
    public bool WasMissed => End is { Cause: not SessionEndCause.Local } && Progress.Status != 200;

    /// <summary>Whether this party attends to the caller, so that the call lives while they stay.</summary>
    public bool Serves => Role is LegRole.CallTaker or LegRole.Responder;

    /// <summary>Whether the party's presence is kept from the caller and from outside parties.</summary>
    public bool IsCovert => Role is LegRole.Listener or LegRole.Whisperer;

    /// <summary>Whether the party is neither one of our people nor a listed agency, and so is not told who the caller is.</summary>
    public bool IsOutsider { get; set; }

    public bool IsMuted { get; set; }

    /// <summary>Whether the party's own phone has put the call on hold.</summary>
    public virtual bool IsHolding => false;

    /// <summary>Whether the party's media once came and has stopped, so that they can no longer be counted on.</summary>
    public virtual bool HasFailed => false;

    /// <summary>Our address for this party, in conference events.</summary>
    public abstract AbsoluteUri Address { get; }

    /// <summary>The kinds of media that this party has: audio, text, video.</summary>
    public abstract IEnumerable<string> Media { get; }

    /// <summary>Begins to ring a party whom we have invited.</summary>
    public virtual void Start()
    {
    }

    /// <summary>Passes on a line of text. A console needs none, since it shows the call's timeline.</summary>
    public virtual void Tell(string from, string line)
    {
    }

    /// <summary>Whether what another party says or types is meant for this one.</summary>
    public bool Hears(Leg speaker) => speaker != this && speaker.Role switch
    {
        LegRole.Listener => false,
        LegRole.Whisperer => CallTaker is not null && Role != LegRole.Caller,
        _ => true,
    };

    /// <summary>Lets the party go. The leg has ended when this returns.</summary>
    public abstract void HangUp();

    protected void Report(int status, string reason)
    {
        if (End is null && status != Progress.Status)
        {
            Progress = (status, reason);
            if (IsConnected)
            {
                Call.Connected(this);
            }

            Changed?.Invoke();
        }
    }

    protected void Finish(SessionEnd end, int status = 487, string reason = "Request Terminated")
    {
        if (End is null)
        {
            var wasConnected = IsConnected;
            (End, Progress) = (end, wasConnected ? Progress : (status, reason));
            Participant.Dispose();
            Call.Left(this, wasConnected);
            Changed?.Invoke();
        }
    }
}
