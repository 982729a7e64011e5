using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>What the PSAP's <c>Srtp</c> setting means for one party.</summary>
internal static class SrtpAttempts
{
    /// <summary>
    /// The offers to make in turn while a phone finds them unacceptable. Some phones take only RTP/SAVP, and some refuse keys
    /// under RTP/AVP. SRTP is required of our own phones alone: a callback or a transfer must not fail for want of it.
    /// </summary>
    public static SrtpPolicy[] ToRing(SrtpPolicy setting, bool isCallTaker) => (setting, isCallTaker) switch
    {
        (SrtpPolicy.Accept, true) => [SrtpPolicy.Accept, SrtpPolicy.Require],
        (SrtpPolicy.Offer, true) => [SrtpPolicy.Offer, SrtpPolicy.Require, SrtpPolicy.Accept],
        (SrtpPolicy.Require, true) => [SrtpPolicy.Require],
        (SrtpPolicy.Accept, false) => [SrtpPolicy.Accept],
        _ => [SrtpPolicy.Offer, SrtpPolicy.Accept],
    };

    /// <summary>No call is refused for being plain. Only a call-taker who leaves the offer to us is held to SRTP.</summary>
    public static SrtpPolicy ToAnswer(SrtpPolicy setting, SipRequest invite, bool isCallTaker) =>
        setting == SrtpPolicy.Require && !(isCallTaker && SessionDescription.Of(invite) is null) ? SrtpPolicy.Offer : setting;
}
