using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Media;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Ivr;
using Ng911.Psapd.Records;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// The PSAP's shared parts, as a call and its legs reach them. Some of those parts act on calls in turn, so
/// each is found on first use.
/// </summary>
internal sealed class Exchange(IServiceProvider parts, EventLoop loop, PsapOptions options)
{
    public EventLoop Loop => loop;

    public PsapOptions Options => options;

    public DateTimeOffset Now => loop.Time.GetUtcNow();

    public UserAgent Agent => field ??= parts.GetRequiredService<UserAgent>();

    public MediaEngine Mixer => field ??= parts.GetRequiredService<MediaEngine>();

    public Switchboard Switchboard => field ??= parts.GetRequiredService<Switchboard>();

    public TextDesk Texts => field ??= parts.GetRequiredService<TextDesk>();

    public TextReception Reception => field ??= parts.GetRequiredService<TextReception>();

    /// <summary>The calls and conversations in progress, in order of arrival.</summary>
    public IEnumerable<ILiveCall> Live => Switchboard.Calls.Concat<ILiveCall>(Texts.Open).OrderBy(live => live.Record.ArrivedAt);

    public Roster Roster => field ??= parts.GetRequiredService<Roster>();

    public Distributor Distributor => field ??= parts.GetRequiredService<Distributor>();

    public Invitations Invitations => field ??= parts.GetRequiredService<Invitations>();

    public InCallRequests InCallRequests => field ??= parts.GetRequiredService<InCallRequests>();

    public CallbackList Callbacks => field ??= parts.GetRequiredService<CallbackList>();

    public IncidentBook Incidents => field ??= parts.GetRequiredService<IncidentBook>();

    public IncidentTypes IncidentTypes => field ??= parts.GetRequiredService<IncidentTypes>();

    public CallDataReader CallData => field ??= parts.GetRequiredService<CallDataReader>();

    public Voice Voice => field ??= parts.GetRequiredService<Voice>();

    public Recogniser Recogniser => field ??= parts.GetRequiredService<Recogniser>();

    public CallLog Log => field ??= parts.GetRequiredService<CallLog>();

    public ILiveCall? FindLive(string id) => Switchboard.Find(id) ?? (ILiveCall?)Texts.Find(id);

    /// <summary>The address to put in SDP for a peer, who may be known only by name.</summary>
    public IPAddress MediaAddressToward(IPAddress? peer)
    {
        var bound = peer is null ? null : options.MediaAddressFor(peer);
        var local = bound is null ? LocalAddresses.SeenBy(options.MediaAddresses[0], null) : LocalAddresses.SeenBy(bound, peer);
        return options.Element.Stack.AsSeenBy(peer, local);
    }
}
