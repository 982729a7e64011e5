namespace Ng911.Sip;

/// <summary>Whether a session asks for SRTP. Under every policy, an offer of SRTP is answered with SRTP.</summary>
public enum SrtpPolicy
{
    /// <summary>Our offers are plain.</summary>
    Accept,

    /// <summary>Our offers are RTP/AVP with keys, which the peer may take up or ignore (RFC 8643).</summary>
    Offer,

    /// <summary>Our offers are RTP/SAVP, and no stream is agreed without keys.</summary>
    Require,
}
