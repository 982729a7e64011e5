using Ng911.Psapd.Calls;
using Ng911.Psapd.Msrp;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Where a holder reads and answers a conversation. The numbers are stored.</summary>
internal enum Station
{
    Unknown = 0,
    Console = 1,
    Phone = 2,
}

/// <summary>All the texts between one person and the PSAP, from their first until a call-taker releases them.</summary>
/// <param name="texter">Tells this person from every other.</param>
internal sealed class Conversation(Exchange exchange, CallRecord record, string texter) : ILiveCall
{
    /// <summary>Begins the id of each line that came from the texter's side.</summary>
    public const string Incoming = "in-";

    public CallRecord Record => record;

    public string Id => record.Id;

    public string Texter => texter;

    /// <summary>The user part of the address at which a call-taker's phone reaches the texter.</summary>
    public string Handle => record.CallerKey is null ? Id : texter;

    public int Version { get; private set; }

    /// <summary>The version that first showed the texter's latest line.</summary>
    public int LastTextVersion { get; private set; }

    /// <summary>The account that it is offered to or held by.</summary>
    public string? Holder { get; private set; }

    /// <summary>Whether the holder has answered, or their phone has accepted a text.</summary>
    public bool IsTaken { get; set; }

    public Station Station { get; set; }

    /// <summary>Who last lost it by not being there, and until when it is not offered to them again.</summary>
    public (string Holder, TimeSpan Until)? TakenFrom { get; set; }

    /// <summary>Another PSAP that now has the conversation, and to which new texts are passed.</summary>
    public SipUri? ForwardTo { get; private set; }

    /// <summary>The id of the last line that reached the holder's phone or the other PSAP.</summary>
    public string? RelayedUpTo { get; set; }

    /// <summary>
    /// Goes up each time that the conversation changes hands, so that a late response is not taken for a current one.
    /// </summary>
    public int Turn { get; private set; }

    /// <summary>When the holder or the other PSAP last showed that they were there.</summary>
    public TimeSpan AttendedAt { get; set; } = exchange.Loop.Elapsed;

    /// <summary>How often each call-taker has let it go by.</summary>
    public Dictionary<string, int> Misses { get; } = [];

    public MsrpSession? Session { get; set; }

    /// <summary>Only a machine has written, so there is nobody to send notices to.</summary>
    public bool IsNonInteractive =>
        record.Timeline.FindAll(line => IsIncoming(line) && line.Kind == "text") is [_, ..] lines
        && lines.TrueForAll(line => line.Party == Alerts.Author);

    public Location.Place? Place =>
        exchange.Incidents.Of(record) is { IsCorrected: true } incident ? incident.Place : record.Location?.Place;

    public static bool IsIncoming(CallEvent line) => line.Id.StartsWith(Incoming, StringComparison.Ordinal);

    public void Pass(string? holder, SipUri? forwardTo = null, string? relayedUpTo = null)
    {
        (Holder, ForwardTo, RelayedUpTo, IsTaken, AttendedAt) = (holder, forwardTo, relayedUpTo, false, exchange.Loop.Elapsed);
        Station = Station.Unknown;
        Turn++;
    }

    public void Note(string kind, string? party = null, string? text = null) => Note(kind, party, text, Tokens.New());

    public CallEvent Note(string kind, string? party, string? text, string id)
    {
        var line = new CallEvent(exchange.Now, kind, party, text) { Id = id };
        exchange.Log.Add(record, line);
        Touch();
        LastTextVersion = IsIncoming(line) ? Version : LastTextVersion;
        return line;
    }

    /// <summary>Adds to the trail, unless the texter is where they were, or an earlier fix is merely being repeated.</summary>
    public void Locate(Location.Place place)
    {
        var isUnmoved = record.Location is { } last && last.Place with { Timestamp = place.Timestamp } == place;
        if (!isUnmoved && !place.IsDefault && !record.Trail.Exists(fix => fix.Place == place))
        {
            exchange.Log.Add(record, new Fix(place, FixSource.Update, exchange.Now));
            Note("located", text: place.ToString());
        }
    }

    /// <summary>Marks a reply as lost, once.</summary>
    /// <returns>Whether this marked it.</returns>
    public bool MarkLost(string lineId, string fault)
    {
        var (timeline, id) = (record.Timeline, $"lost-{lineId}");
        if (timeline.Find(line => line.Id == lineId) is not { Kind: "text" } reply || timeline.Exists(line => line.Id == id))
        {
            return false;
        }

        Note("undelivered", reply.Party, $"“{reply.Text}” ({fault})", id);
        return true;
    }

    public void Touch()
    {
        Version++;
        exchange.Texts.Touched();
    }
}
