using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>A PSAP's call back to an emergency caller (RFC 7090).</summary>
public static class Callback
{
    private const string Marker = "psap-callback";
    private const string GatewayHeader = "Ng911-Gateway";

    public static bool IsMarked(SipRequest request) =>
        request is { Method: "INVITE" or "MESSAGE", IsInDialog: false } && request.Headers.Lists("Priority", Marker);

    public static void Mark(SipRequest request) => request.Headers.Set("Priority", Marker);

    /// <summary>Tells the PSAP which gateway can carry a callback to this caller.</summary>
    public static void NameGateway(SipRequest emergency, SipUri gateway) => emergency.Headers.Add(GatewayHeader, $"<{gateway}>");

    /// <summary>The gateway that named itself last, which is the one nearest the PSAP.</summary>
    public static SipUri? GatewayOf(SipRequest emergency) =>
        emergency.Headers.Addresses(GatewayHeader).LastOrDefault()?.Uri as SipUri;
}
