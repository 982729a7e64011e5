using System.Globalization;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>Reads the Reason of a BYE (RFC 3326), whose numbers mean something else in each protocol.</summary>
internal static class ReleaseCauses
{
    /// <summary>
    /// Whether the network ended the call, and not a person. True if unsure: a needless callback costs little.
    /// </summary>
    public static bool NameAFault(SipRequest bye) => bye.Headers.Values("Reason").Select(Parameters.After).Any(reason =>
        reason.Parameters["cause"] is { } text
        && !(int.TryParse(text, CultureInfo.InvariantCulture, out var cause) && IsHangUp(reason.Value, cause)));

    private static bool IsHangUp(string protocol, int cause) => protocol.Replace(".", "").ToUpperInvariant() switch
    {
        // Normal clearing, and "normal, unspecified". Gateways also put these under the name SIP, and 200 under Q.850.
        "Q850" or "SIP" => cause is 16 or 31 or 200,

        // 3GPP TS 24.229: 1 is "User ends call", and the others are time-outs and the loss of the bearer.
        "RELEASE_CAUSE" => cause == 1,
        _ => false,
    };
}
