using Ng911.Media;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Tests;

/// <summary>The parts of a running PSAP that tests look at.</summary>
internal sealed record PsapParts(
    EventLoop Loop,
    PsapOptions Options,
    Switchboard Switchboard,
    Roster Roster,
    Distributor Distributor,
    CallbackList Callbacks,
    IncidentBook Incidents,
    MediaEngine Mixer,
    CallLog Log)
{
    /// <summary>The conversations that are this PSAP's to answer.</summary>
    public IEnumerable<Interaction> Texts => Switchboard.Conversations.Where(text => text.IsOpen);
}
