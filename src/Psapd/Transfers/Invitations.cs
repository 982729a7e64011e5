using Ng911.Emergency;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>Writes the INVITEs that bring people into a call, with what each should know about it.</summary>
internal sealed class Invitations(PsapOptions options, IncidentLinks links)
{
    private static readonly string[] PassedOn = ["Accept-Language", "History-Info", RoutingDecision.HeaderName];

    /// <param name="contact">The phone to ring, for one of our own people.</param>
    /// <param name="isPlain">Leaves out every body part but the SDP, for a phone that can read no more.</param>
    public (SipRequest Invite, List<BodyPart> Parts) For(Call call, LegRole role, Destination destination, SipUri? contact, bool isPlain)
    {
        var record = call.Record;
        var isBriefed = role != LegRole.Caller && record.Kind != CallKind.Dialled;
        var invite = SipRequest.Create("INVITE", contact?.WithoutHeaders() ?? destination.Uri, Sender(call, role), new NameAddress(destination.Uri));
        List<BodyPart> parts = [];
        if (destination.Via is { } proxy)
        {
            invite.Headers.Add("Route", $"<{proxy.WithoutHeaders().With("lr")}>");
        }

        if (destination.Replaces is { } dialog)
        {
            invite.Headers.Add("Replaces", dialog);
        }

        if (role == LegRole.Caller && record.Kind == CallKind.Callback)
        {
            Callback.Mark(invite);
        }

        if (isBriefed)
        {
            Brief(invite, record, isOutsider: destination.CallTaker is null);
            parts = PassOn(call, invite, isPlain);
        }

        if (record.Kind != CallKind.Dialled)
        {
            record.Identifiers.AddTo(invite);
        }

        return (invite, parts);
    }

    /// <summary>What the caller sent goes on as it came, behind any newer location.</summary>
    private List<BodyPart> PassOn(Call call, SipRequest invite, bool isPlain)
    {
        List<BodyPart> parts = [];
        if (!isPlain && call.Record.Location is { } latest && (latest.Source != FixSource.Call || call.Origin is null))
        {
            parts.Add(ConveyedLocation.Refer(invite, latest.Place, call.Record.Entity, options.ElementId));
        }

        if (call.Origin is not { } origin)
        {
            return parts;
        }

        invite.Headers.AddRange(origin.Headers.Where(field => PassedOn.Any(field.Is)));
        foreach (var name in (string[])["Geolocation", "Call-Info"])
        {
            foreach (var value in origin.Headers.Addresses(name).Where(value => !(isPlain && value.Uri.Scheme == "cid") && !IsOursToGive(value)))
            {
                invite.Headers.Add(name, value.ToString());
            }
        }

        if (invite.Headers.Has("Geolocation"))
        {
            invite.Headers.Set("Geolocation-Routing", "yes");
        }

        parts.AddRange(isPlain ? [] : origin.Parts().Where(part => !SessionDescription.IsDescription(part)));
        return parts;
    }

    private static bool IsOursToGive(NameAddress info) => info.Parameters["purpose"]?.ToUpperInvariant() is "EMERGENCY-EIDO" or "EMERGENCY-INCIDENTID";

    // A desk phone shows little more than the From name, so the doubt that matters most goes there.
    private NameAddress Sender(Call call, LegRole role)
    {
        var record = call.Record;
        if (role == LegRole.Caller)
        {
            var dialler = record.Kind == CallKind.Dialled ? call.Legs[0].Name : null;
            return new NameAddress(SipUri.Of(dialler ?? "psap", options.ElementId), dialler ?? options.Name);
        }

        var note = record.Kind switch
        {
            CallKind.Callback => "CALLBACK ",
            CallKind.Emergency when record.Location is null => "NO LOCATION ",
            CallKind.Emergency when record.Routing.Any(decision => decision.IsUncertain) => "CHECK AREA ",
            _ => "",
        };
        var address = record.CallerUri as SipUri ?? SipUri.Of(record.CallerKey ?? "anonymous", record.CallerKey is null ? "anonymous.invalid" : options.ElementId);
        return new NameAddress(address, note + record.CallerLabel);
    }

    private void Brief(SipRequest invite, CallRecord record, bool isOutsider)
    {
        invite.Headers.Add("Subject", string.Join(". ", [record.Location?.Place.ToString() ?? "No location", .. record.Doubts]));
        invite.Headers.Add("Call-Info", $"<{links.To(record.Id)}>;purpose={IncidentLinks.Purpose}");
        if (isOutsider && record.CallerUri is { } caller)
        {
            invite.Headers.Add("P-Asserted-Identity", new NameAddress(caller, record.CallerName).ToString());
        }

        // The PSAP that takes the call over can then call back by the same way.
        if (isOutsider && (options.Gateway ?? record.Gateway) is { } gateway)
        {
            Callback.NameGateway(invite, gateway);
        }
    }
}
