using Ng911.Media;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>The live side of a voice call: its conference on the mixer, its recording, and a leg for each party.</summary>
internal sealed class VoiceCall(Interaction interaction, Conference conference, Switchboard switchboard)
{
    public Interaction Interaction => interaction;

    public Conference Conference => conference;

    /// <summary>Null for a test call.</summary>
    public Recording? Recording { get; set; }

    /// <summary>The INVITE of an emergency call, whose location and data go on to those whom we invite.</summary>
    public SipRequest? Origin { get; set; }

    public List<Leg> Legs { get; } = [];

    public Leg? Caller => LegOf(interaction.Caller);

    public IReadOnlyList<MediaCapability> MediaOnOffer => OfferedMedia.For(Caller);

    public Leg? LegOf(Party? party) => Legs.Find(leg => leg.Party == party);

    public CommandResult Send(Command command) => switchboard.Send(interaction, command);
}

/// <summary>Makes and finds the live sides of voice calls. Used on the loop only.</summary>
internal sealed class VoiceCalls(MediaEngine mixer, Switchboard switchboard, CallLog log, EventLoop loop)
{
    private readonly Dictionary<string, VoiceCall> _calls = [];

    public IEnumerable<VoiceCall> All => _calls.Values;

    public VoiceCall? Find(string id) => _calls.GetValueOrDefault(id);

    public SipLeg? LegOf(Session? session) =>
        session is null ? null : All.SelectMany(call => call.Legs).OfType<SipLeg>().FirstOrDefault(leg => leg.Session == session);

    /// <summary>
    /// A conference that records from its first packet. Until <see cref="Begin"/> it can be dropped without a trace.
    /// </summary>
    public VoiceCall Prepare(Interaction interaction)
    {
        var call = new VoiceCall(interaction, mixer.CreateConference(), switchboard);
        if (interaction.Record.Kind != CallKind.Test)
        {
            call.Recording = log.Record(
                call.Conference, interaction.Record, gap => loop.Queue(() => call.Send(new Note("recording-gap", Text: gap))));
        }

        return call;
    }

    public VoiceCall Begin(VoiceCall call)
    {
        _calls[call.Interaction.Id] = call;
        switchboard.Begin(call.Interaction);
        return call;
    }

    public void Close(VoiceCall call)
    {
        _calls.Remove(call.Interaction.Id);
        call.Conference.Dispose();
        if (call.Recording is { } recording)
        {
            log.AddWhenFinished(call.Interaction.Record, recording);
        }
    }
}
