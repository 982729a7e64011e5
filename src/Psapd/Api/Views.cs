using System.Runtime.CompilerServices;
using NetTopologySuite.Geometries.Utilities;
using Ng911.Location;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

/// <summary>Copies the PSAP's state into what the API returns. Used on the loop only.</summary>
internal sealed class Views(Switchboard switchboard, VoiceCalls calls, Rebids rebids, PsapOptions options)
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

    public static PartyView Of(Party party) => new(
        party.Id,
        party.Name,
        party.Account,
        party.Role,
        party.Status,
        party.IsMuted,
        party.Media.IsHolding,
        party.Media.IsSilent,
        party.Media.Kinds);

    public CallbackView Of(CallbackEntry entry) => new(Of(entry.Call), entry.Reason, entry.AddedAt, entry.Attempts);

    public CallView Of(CallRecord record)
    {
        var live = switchboard.Find(record.Id);
        return new CallView(
            record.Id,
            live?.Version ?? 0,
            record.Kind,
            StateOf(live),
            record.Identifiers.CallId,
            record.Identifiers.IncidentId,
            record.Service,
            record.CallerKey,
            record.CallerName,
            Destination.ForCallback(record, options) is not null,
            record.Languages,
            record.Location is null ? null : Of(record.Location),
            [.. record.Doubts, .. FaultsOf(live)],
            [.. live?.Parties.Select(Of) ?? []],
            record.ArrivedAt,
            record.AnsweredAt,
            record.AnsweredBy,
            record.EndedAt,
            record.Outcome,
            live is { IsText: true } ? live.UnansweredLines.Count() : 0);
    }

    public CallDetailView Detail(CallRecord record, Incident incident) => new(
        Of(record),
        ClassOfService.Of(record),
        switchboard.Find(record.Id) is { IsText: false } live && rebids.ArePossible(live),
        Of(incident),
        [.. record.Trail.Select(Of)],
        [.. record.Routing.Select(decision => new RoutingView(decision.NextHop.ToString(), decision.Basis, decision.Reason))],
        [.. record.Data.Select(block =>
            new DataView(block.Kind, DataFields.TitleOf(block.Kind), block.Url, block.Fault, DataFields.Of(block)))],
        [.. record.Timeline],
        [.. TypingIn(switchboard.Find(record.Id))],
        [.. record.Recordings]);

    private static IEnumerable<TypingView> TypingIn(Interaction? call) =>
        call?.Typing.Where(typed => typed.Value.Length > 0).Select(typed => new TypingView(typed.Key, typed.Value)) ?? [];

    // The API has no state for a call that is closing, and shows it by its parties like any other.
    private static CallState StateOf(Interaction? call) => call switch
    {
        null => CallState.Ended,
        { IsHeld: true } => CallState.Held,
        { IsAttended: true, Caller.IsConnected: true } or { Record.Kind: CallKind.Test } => CallState.Active,
        _ => call.Attendants.Any() ? CallState.Ringing : CallState.Waiting,
    };

    private IEnumerable<string> FaultsOf(Interaction? call)
    {
        if (call is null or { IsText: true })
        {
            yield break;
        }

        if (calls.Find(call.Id)?.Recording?.CurrentFault is { } fault)
        {
            yield return $"The call is not being recorded: {fault}";
        }

        if (call.Caller is { IsConnected: true, Media.Kinds: [_, ..] kinds } && !kinds.Contains("audio"))
        {
            yield return "The call has no audio";
        }
    }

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
