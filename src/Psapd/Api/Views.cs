using System.Runtime.CompilerServices;
using NetTopologySuite.Geometries.Utilities;
using Ng911.Location;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Api;

/// <summary>Copies the PSAP's state into what the API returns. Used on the loop only.</summary>
internal sealed class Views(Switchboard switchboard, TextDesk texts, PsapOptions options)
{
    // An outline is costly to work out, and the board shows the same places again and again.
    private static readonly ConditionalWeakTable<Place, PlaceView> Drawn = [];

    public static PlaceView Of(Place place) => Drawn.GetValue(place, Draw);

    public static IncidentView Of(Incident incident) => new(
        incident.Id,
        incident.Type,
        incident.Place is null ? null : Of(incident.Place),
        incident.IsCorrected,
        incident.IsClosed,
        incident.UpdatedAt == default ? null : incident.UpdatedAt,
        incident.Notes);

    public static CallTakerView Of(CallTaker callTaker) => new(
        callTaker.Name,
        callTaker.Account.Role,
        callTaker.Status,
        callTaker.IsAway,
        callTaker.Browser is not null,
        callTaker.Noted.Order == 0 ? null : callTaker.Noted.Since,
        callTaker.Account.Skills,
        callTaker.Account.Languages);

    public static PartyView Of(Leg leg) => new(
        leg.Id,
        leg.Name,
        leg.CallTaker?.Name,
        leg.Role,
        leg.Progress.Status,
        leg.IsMuted,
        leg.IsHolding,
        leg is SipLeg { IsSilent: true },
        [.. leg.Media]);

    public static PartyView TextParty(string name, string? account, LegRole role, int status) =>
        new(Words.Of(role), name, account, role, status, Muted: false, Holding: false, Silent: false, ["text"]);

    public static PartyView? HolderOf(Conversation text) =>
        text.Holder is { } holder ? TextParty(holder, holder, LegRole.CallTaker, text.IsTaken ? 200 : 180) : null;

    public CallbackView Of(CallbackEntry entry) => new(Of(entry.Call), entry.Reason, entry.AddedAt, entry.Attempts);

    public CallView Of(CallRecord record)
    {
        var (live, text) = (switchboard.Find(record.Id), texts.Find(record.Id));
        return new CallView(
            record.Id,
            live?.Version ?? text?.Version ?? 0,
            record.Kind,
            text is null ? StateOf(live) : StateOf(text),
            record.Identifiers.CallId,
            record.Identifiers.IncidentId,
            record.Service,
            record.CallerKey,
            record.CallerName,
            Destination.ForCallback(record, options) is not null,
            record.Languages,
            record.Location is null ? null : Of(record.Location),
            [.. record.Doubts, .. FaultsOf(live)],
            [.. live?.Legs.Select(Of) ?? PartiesOf(text)],
            record.ArrivedAt,
            record.AnsweredAt,
            record.AnsweredBy,
            record.EndedAt,
            record.Outcome,
            text is null ? 0 : Unanswered(record));
    }

    public CallDetailView Detail(CallRecord record, Incident incident) => new(
        Of(record),
        ClassOfService.Of(record),
        switchboard.Find(record.Id) is { } live && Rebids.ArePossible(live),
        Of(incident),
        [.. record.Trail.Select(Of)],
        [.. record.Routing.Select(decision => new RoutingView(decision.NextHop.ToString(), decision.Basis, decision.Reason))],
        [.. record.Data.Select(block =>
            new DataView(block.Kind, DataFields.TitleOf(block.Kind), block.Url, block.Fault, DataFields.Of(block)))],
        [.. record.Timeline],
        [.. switchboard.Find(record.Id)?.Transcript.Unfinished.Select(line => new TypingView(line.Party, line.Text)) ?? []],
        [.. record.Recordings]);

    private static IEnumerable<string> FaultsOf(Call? call)
    {
        if (call?.RecordingFault is { } fault)
        {
            yield return $"The call is not being recorded: {fault}";
        }

        if (call?.Caller is { IsConnected: true } caller && caller.Media.Any() && !caller.Media.Contains("audio"))
        {
            yield return "The call has no audio";
        }
    }

    private static CallState StateOf(Call? call) => call switch
    {
        null => CallState.Ended,
        { IsHeld: true } => CallState.Held,
        { IsAttended: true, Caller.IsConnected: true } or { Record.Kind: CallKind.Test } => CallState.Active,
        _ => call.Legs.Any(leg => leg is { Serves: true, HasFailed: false }) ? CallState.Ringing : CallState.Waiting,
    };

    private static CallState StateOf(Conversation text) =>
        text.IsTaken ? CallState.Active : text.Holder is null ? CallState.Waiting : CallState.Ringing;

    private static IEnumerable<PartyView> PartiesOf(Conversation? text) => text is null
        ? []
        : new[] { TextParty(text.Record.CallerLabel, null, LegRole.Caller, 200), HolderOf(text) }.OfType<PartyView>();

    // The PSAP's automatic replies do not count as an answer.
    private int Unanswered(CallRecord record) => Enumerable.Reverse(record.Timeline)
        .TakeWhile(line => line.Kind != "text" || Conversation.IsIncoming(line) || line.Party == options.Name)
        .Count(Conversation.IsIncoming);

    private static FixView Of(Fix fix) => new(Of(fix.Place), fix.Source, fix.ReceivedAt);

    private static PlaceView Draw(Place place) => new(
        place.ToString(),
        place.Civic?.ToString(),
        place.Civic?.Elements,
        place.Shape?.Center.Latitude,
        place.Shape?.Center.Longitude,
        place.Shape?.Center.Altitude,
        place.Shape is null or PointShape ? null : place.Shape.UncertaintyMetres,
        place.Shape is null ? [] : OutlineOf(place.Shape),
        place.Confidence?.Percent,
        place.Method,
        place.Timestamp);

    private static List<double[][]> OutlineOf(Shape shape) =>
    [
        .. LinearComponentExtracter.GetLines(shape.Footprint())
            .Select(ring => ring.Coordinates
                .Select(corner => new[] { Math.Round(corner.Y, 6), Math.Round(corner.X, 6) })
                .ToArray()),
    ];
}
