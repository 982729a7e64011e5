namespace Ng911.Sip;

public enum SessionEndCause
{
    /// <summary>We hung up, cancelled or refused.</summary>
    Local,

    /// <summary>The peer sent BYE.</summary>
    RemoteBye,

    /// <summary>The peer cancelled before we answered.</summary>
    Cancelled,

    /// <summary>Our INVITE failed; the response says how.</summary>
    Refused,

    /// <summary>The peer stopped answering or refreshing, or no media could be agreed.</summary>
    Lost,
}

/// <summary>Why a session ended.</summary>
public sealed record SessionEnd(SessionEndCause Cause, SipResponse? Response = null);
