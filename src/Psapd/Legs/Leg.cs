using Ng911.Media;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>
/// The connection to one party of a call. It decides nothing about the call, and reports what happens as commands.
/// </summary>
internal abstract class Leg(VoiceCall call, Party party)
{
    public VoiceCall Call => call;

    public Party Party => party;

    /// <summary>Its label is sent with its text to every party, outsiders too, so a caller's does not say who they are.</summary>
    public Participant Participant { get; } =
        call.Conference.Join(party.Role == LegRole.Caller && call.Interaction.Record.IsEmergencyWork ? "Caller" : party.Name);

    /// <summary>Whether the party is in the call and connected.</summary>
    public bool IsConnected => party is { IsConnected: true, HasLeft: false };

    /// <summary>The media as it is now.</summary>
    public abstract PartyMedia Media { get; }

    /// <summary>Begins to ring a party whom we have invited.</summary>
    public virtual void Start()
    {
    }

    /// <summary>The call-taker for whom it rings has pressed Answer in the console.</summary>
    public virtual void PickUp()
    {
    }

    /// <summary>Passes on a line of text. A console needs none, since it shows the call's timeline.</summary>
    public virtual void Tell(string from, string line)
    {
    }

    /// <summary>The party has left the call, so whatever remains of the connection is ended.</summary>
    /// <param name="isByFault">The call was lost, and was not ended by a person.</param>
    public virtual void Close(bool isByFault) => Participant.Dispose();

    /// <summary>Stops ringing, if the party has not answered.</summary>
    public void GiveUp(int status, string reason)
    {
        if (!party.IsConnected)
        {
            call.Send(new ReportLeft(party.Id, SessionEndCause.Refused, status, reason));
        }
    }

    public void ReportMedia() => call.Send(new ReportMedia(party.Id, Media));

    protected void ReportProgress(int status, string reason) => call.Send(new ReportProgress(party.Id, status, reason));

    protected void ReportLost() => call.Send(new ReportLeft(party.Id, SessionEndCause.Lost));
}
