using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>Someone whom we can invite.</summary>
internal sealed record Destination(string Name, AbsoluteUri Uri)
{
    /// <summary>Set for one of our own people, who is rung at a registered phone.</summary>
    public string? Account { get; init; }

    /// <summary>The proxy to go through.</summary>
    public SipUri? Via { get; init; }

    /// <summary>A dialog of theirs that ours is to replace (RFC 3891).</summary>
    public string? Replaces { get; init; }

    /// <summary>Listed by the operator or by LoST, and so may be told about the caller.</summary>
    public bool IsAgency { get; init; }

    public bool IsFromQueue { get; init; }

    /// <summary>They asked for this call themselves, so their phone need not wait to be picked up.</summary>
    public bool AnswersItself { get; init; }

    /// <summary>
    /// Whether they may be told who the caller is, and where. A guest, such as an interpreter, has no need to know.
    /// </summary>
    public bool MayKnowCaller(LegRole role) => Account is not null || (IsAgency && role != LegRole.Guest);

    public static Destination Of(string account, string elementId) =>
        new(account, SipUri.Of(account, elementId)) { Account = account };

    /// <summary>
    /// The caller's own address by way of a gateway: the configured one, or else the one that the call came through. A call that
    /// came through none is returned to its Contact. Null if that leaves nothing to ring. A gateway for texts carries no calls.
    /// </summary>
    public static Destination? ForCallback(CallRecord call, PsapOptions options) =>
        (options.Gateway ?? call.Gateway, call.CallerUri, call.Contact) switch
        {
            _ when options.Gateway is null && call is { Kind: CallKind.Text, Gateway: not null } => null,
            ({ } gateway, { } caller, _) => new(call.CallerLabel, caller) { Via = gateway },
            (null, _, { } contact) => new(call.CallerLabel, contact),
            _ => null,
        };
}
