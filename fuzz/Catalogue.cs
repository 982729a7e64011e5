using Ng911.Fuzz.Targets;
using static Ng911.Fuzz.Expect;

namespace Ng911.Fuzz;

/// <summary>The targets by name. Each has a file of that name in <c>seeds</c>.</summary>
internal static class Catalogue
{
    public static OrderedDictionary<string, Action<byte[]>> Targets { get; } = new()
    {
        ["sip"] = SipTargets.Message,
        ["sip-stream"] = SipTargets.Stream,
        ["sdp"] = SipTargets.Sdp,
        ["digest"] = SipTargets.Challenge,
        ["pidf-lo"] = LocationTargets.Presence,
        ["lost"] = LocationTargets.Lost,
        ["held"] = LocationTargets.Held,
        ["nmea"] = LocationTargets.Sentences,
        ["dhcp-lldp"] = LocationTargets.Wire,
        ["smpp"] = TextTargets.Smpp,
        ["texted-place"] = TextTargets.Words,
        ["webhook"] = TextTargets.Webhook,
        ["xmpp"] = TextTargets.Stanza,
        ["msrp"] = TextTargets.Msrp,
        ["rtp"] = MediaTargets.Packets,
        ["rtt"] = MediaTargets.RealTimeText,
        ["video"] = MediaTargets.Video,
        ["wav"] = MediaTargets.Wav,
        ["call-data"] = DocumentTargets.CallData,
        ["policy"] = MayRefuse(DocumentTargets.Policy),
        ["configuration"] = MayRefuse(DocumentTargets.Configuration),
        ["subscribers"] = MayRefuse(DocumentTargets.Subscribers),
        ["sensors"] = MayRefuse(DocumentTargets.Sensors),
        ["geojson"] = MayRefuse(GisTargets.GeoJson),
        ["map-layer"] = MayRefuse(GisTargets.MapLayer),
        ["gis-csv"] = GisTargets.Csv,
        ["projection"] = MayRefuse(GisTargets.Projection),
        ["aprs"] = RescueTargets.Aprs,
        ["sarontar"] = RescueTargets.Sarontar,
        ["beacon"] = RescueTargets.Beacon,
        ["detections"] = MayRefuse(RescueTargets.Detections),
        ["gpx"] = MayRefuse(RescueTargets.Track),
        ["osmand"] = MayRefuse(RescueTargets.Report),
    };
}
