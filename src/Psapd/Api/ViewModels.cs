using Ng911.Emergency;
using Ng911.Psapd.Data;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

internal enum CallState
{
    /// <summary>In the queue.</summary>
    Waiting,

    /// <summary>Someone's phone is ringing for it.</summary>
    Ringing,
    Active,
    Held,
    Ended,
}

/// <summary>A place, with its shape where it has one.</summary>
/// <param name="Text">All of it on one line.</param>
/// <param name="Address">The civic address on one line.</param>
/// <param name="Civic">The address by RFC 5139's element names; FLR is the floor.</param>
/// <param name="Outline">The uncertainty shape's rings, as pairs of latitude and longitude; empty for a point.</param>
/// <param name="Confidence">The percentage chance that the caller is inside the shape.</param>
/// <param name="FoundAt">When the place was measured, if its sender said.</param>
internal sealed record PlaceView(
    string Text,
    string? Address,
    IReadOnlyDictionary<string, string>? Civic,
    double? Latitude,
    double? Longitude,
    double? Altitude,
    double? UncertaintyMetres,
    IReadOnlyList<double[][]> Outline,
    double? Confidence,
    string? Method,
    DateTimeOffset? FoundAt);

internal sealed record FixView(PlaceView Place, FixSource Source, DateTimeOffset ReceivedAt);

/// <param name="Status">How the attempt to reach the party stands, as a SIP status: 180 is ringing, 200 connected.</param>
/// <param name="Account">Set for one of the PSAP's own people.</param>
/// <param name="Holding">The party's own phone has put the call on hold.</param>
/// <param name="Silent">Media has stopped coming from the party.</param>
internal sealed record PartyView(
    string Id,
    string Name,
    string? Account,
    LegRole Role,
    int Status,
    bool Muted,
    bool Holding,
    bool Silent,
    IReadOnlyList<string> Media);

/// <summary>A call in brief.</summary>
/// <param name="Version">Goes up whenever anything about a call in progress changes.</param>
/// <param name="Caller">The number in E.164, or user@host; null for an anonymous caller.</param>
/// <param name="Doubts">What should not be taken on trust, in words for the call-taker.</param>
/// <param name="Unanswered">In a text conversation, how many texts have come since the last reply.</param>
internal sealed record CallView(
    string Id,
    int Version,
    CallKind Kind,
    CallState State,
    string CallId,
    string IncidentId,
    string Service,
    string? Caller,
    string? CallerName,
    bool CanCallBack,
    IReadOnlyList<string> Languages,
    FixView? Location,
    IReadOnlyList<string> Doubts,
    IReadOnlyList<PartyView> Parties,
    DateTimeOffset ArrivedAt,
    DateTimeOffset? AnsweredAt,
    string? AnsweredBy,
    DateTimeOffset? EndedAt,
    CallOutcome? Outcome,
    int Unanswered);

internal sealed record RoutingView(string NextHop, RouteBasis Basis, string Reason);

internal sealed record DataView(string Kind, string Title, string? Url, string? Fault, IReadOnlyList<DataField> Fields);

/// <summary>Real-time text that a party has typed and not yet ended with a new line.</summary>
internal sealed record TypingView(string Party, string Text);

/// <param name="Corrected">A call-taker gave the place; otherwise it is the caller's.</param>
internal sealed record IncidentView(
    string Id,
    string? Type,
    PlaceView? Place,
    bool Corrected,
    bool Closed,
    DateTimeOffset? UpdatedAt,
    IReadOnlyList<IncidentNote> Notes);

/// <summary>All that is known about a call.</summary>
/// <param name="ClassOfService">The kind of line, if the carrier says.</param>
/// <param name="CanRebid">Whether the call came with a location URI that can be asked again.</param>
internal sealed record CallDetailView(
    CallView Call,
    string? ClassOfService,
    bool CanRebid,
    IncidentView Incident,
    IReadOnlyList<FixView> Trail,
    IReadOnlyList<RoutingView> Routing,
    IReadOnlyList<DataView> Data,
    IReadOnlyList<CallEvent> Timeline,
    IReadOnlyList<TypingView> Typing,
    IReadOnlyList<CallRecording> Recordings);

/// <param name="Away">Whether they have chosen to be away, which holds also while they are on a call.</param>
/// <param name="Headset">Whether their browser's headset is on.</param>
internal sealed record CallTakerView(
    string Name,
    string Role,
    CallTakerStatus Status,
    bool Away,
    bool Headset,
    DateTimeOffset? Since,
    IReadOnlyList<string> Skills,
    IReadOnlyList<string> Languages);

/// <param name="Reason">abandoned, dropped, cut-off, failed, overflow, unavailable or media-dead.</param>
internal sealed record CallbackView(CallView Call, string Reason, DateTimeOffset AddedAt, long Attempts);

/// <param name="Kind">police, fire or ems.</param>
/// <param name="Fault">Why there is none.</param>
internal sealed record ResponderView(string Kind, string? Name, string? Uri, string? Fault);
