using System.Text.RegularExpressions;
using Ng911.Emergency;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>Writes the INVITEs that bring people into a call, with what each should know about it.</summary>
internal sealed partial class Invitations(PsapOptions options, IncidentLinks links)
{
    private static readonly string[] PassedOn = ["Accept-Language", "History-Info", RoutingDecision.HeaderName];

    // Carriers refuse, or mark as spam, a call that has no calling number.
    private NameAddress? OwnNumber =>
        options.Number is { } number ? new(SipUri.Of(number, options.ElementId).With("user", "phone"), options.Name) : null;

    /// <param name="origin">The INVITE of an emergency call, whose location and data go on to those whom we invite.</param>
    /// <param name="contact">The phone to ring, for one of our own people.</param>
    /// <param name="isPlain">Leaves out every body part but the SDP, for a phone that can read no more.</param>
    public (SipRequest Invite, List<BodyPart> Parts) For(
        Interaction call, SipRequest? origin, LegRole role, Destination destination, SipUri? contact, bool isPlain)
    {
        var record = call.Record;
        var isOutsider = role != LegRole.Caller && !destination.MayKnowCaller(role);
        var isBriefed = role != LegRole.Caller && !isOutsider && record.Kind != CallKind.Dialled;
        var target = contact?.WithoutHeaders() ?? destination.Uri;
        var own = (role == LegRole.Caller || isOutsider) && destination.Account is null ? OwnNumber : null;
        var sender = own
            ?? (isOutsider ? new NameAddress(SipUri.Of("psap", options.ElementId), options.Name) : Sender(call, role));
        var invite = SipRequest.Create("INVITE", target, sender, new NameAddress(destination.Uri));
        if (own is not null)
        {
            invite.Headers.Add("P-Asserted-Identity", own.ToString());
        }

        List<BodyPart> parts = [];
        if (destination.Via is { } proxy)
        {
            invite.Headers.Add("Route", $"<{proxy.WithoutHeaders().With("lr")}>");
        }

        if (destination.Replaces is { } dialog)
        {
            invite.Headers.Add("Replaces", dialog);
        }

        if (destination.AnswersItself)
        {
            // RFC 5373's way, and the one that desk phones took up before it.
            invite.Headers.Add("Answer-Mode", "Auto");
            invite.Headers.Add("Call-Info", $"<sip:{options.ElementId}>;answer-after=0");
        }

        if (role == LegRole.Caller && record.Kind == CallKind.Callback)
        {
            Callback.Mark(invite);
        }

        if (isBriefed)
        {
            Brief(invite, record, isAgency: destination.Account is null);
            parts = PassOn(call, origin, invite, isPlain, isForPhone: destination.Account is not null);
        }

        if (record.Kind != CallKind.Dialled && !isOutsider)
        {
            record.Identifiers.AddTo(invite);
        }

        return (invite, parts);
    }

    /// <summary>What the caller sent goes on as it came, behind any newer location.</summary>
    private List<BodyPart> PassOn(Interaction call, SipRequest? origin, SipRequest invite, bool isPlain, bool isForPhone)
    {
        List<BodyPart> parts = [];
        if (!isPlain && call.Record.Location is { } latest && (latest.Source != FixSource.Call || origin is null))
        {
            parts.Add(ConveyedLocation.Refer(invite, latest.Place, call.Record.Entity, options.ElementId));
        }

        if (origin is null)
        {
            return parts;
        }

        invite.Headers.AddRange(origin.Headers.Where(field => PassedOn.Any(field.Is)));
        var sent = origin.Parts();
        var left = sent.Where(part => isPlain || SessionDescription.IsDescription(part) || (isForPhone && IsBulky(part)))
            .ToList();
        bool IsReachable(NameAddress value) => !left.Exists(part => part.IsNamedBy(value.Uri));
        foreach (var value in origin.Headers.Addresses("Geolocation").Where(IsReachable))
        {
            invite.Headers.Add("Geolocation", value.ToString());
            invite.Headers.Set("Geolocation-Routing", "yes");
        }

        // A phone obeys parameters such as answer-after, and fetches icons. The caller may ask for neither.
        foreach (var info in origin.Headers.Addresses("Call-Info").Where(IsReachable))
        {
            if (Purpose().Match(info.Parameters["purpose"] ?? "info") is { Success: true, Value: var purpose })
            {
                invite.Headers.Add("Call-Info", $"<{info.Uri}>;purpose={purpose}");
            }
        }

        parts.AddRange(sent.Except(left));
        return parts;
    }

    // The console shows such a part. On its way to a phone it could make the INVITE too large for a datagram.
    private static bool IsBulky(BodyPart part) => part.Content.Length > 16_000;

    [GeneratedRegex(@"^(?:info|EmergencyCallData\.[\w.-]+|nena-\w+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Purpose();

    // A desk phone shows little more than the From name, so the doubt that matters most goes there.
    private NameAddress Sender(Interaction call, LegRole role)
    {
        var record = call.Record;
        if (role == LegRole.Caller)
        {
            var dialler = record.Kind == CallKind.Dialled ? call.Parties[0].Name : null;
            return new NameAddress(SipUri.Of(dialler ?? "psap", options.ElementId), dialler ?? options.Name);
        }

        var note = record.Kind switch
        {
            CallKind.Callback => "CALLBACK ",
            CallKind.Emergency when call.Caller is { Media.AudioFault: not null } => "NO AUDIO ",
            CallKind.Emergency when record.Location is null or { Place.IsDefault: true } => "NO LOCATION ",
            CallKind.Emergency when record.Routing.Any(decision => decision.IsUncertain) => "CHECK AREA ",
            _ => "",
        };
        var address = record.CallerUri as SipUri
            ?? SipUri.Of(record.CallerKey ?? "anonymous", record.CallerKey is null ? "anonymous.invalid" : options.ElementId);
        return new NameAddress(address, note + record.CallerLabel);
    }

    private void Brief(SipRequest invite, CallRecord record, bool isAgency)
    {
        invite.Headers.Add("Subject", record.Briefing);
        invite.Headers.Add("Call-Info", $"<{links.To(record.Id)}>;purpose={IncidentLinks.Purpose}");
        if (isAgency && record.CallerUri is { } caller)
        {
            invite.Headers.Add("P-Asserted-Identity", new NameAddress(caller, record.CallerName).ToString());
        }

        // The PSAP that takes the call over can then call back by the same way.
        if (isAgency && (options.Gateway ?? record.Gateway) is { } gateway)
        {
            Callback.NameGateway(invite, gateway);
        }
    }
}
