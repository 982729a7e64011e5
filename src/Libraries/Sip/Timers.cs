namespace Ng911.Sip;

/// <summary>RFC 3261 appendix A.</summary>
internal static class Timers
{
    /// <summary>The estimated round trip.</summary>
    public static readonly TimeSpan T1 = TimeSpan.FromMilliseconds(500);

    /// <summary>The longest gap between retransmissions of anything but an INVITE.</summary>
    public static readonly TimeSpan T2 = TimeSpan.FromSeconds(4);

    /// <summary>How long a message may stay in the network.</summary>
    public static readonly TimeSpan T4 = TimeSpan.FromSeconds(5);

    /// <summary>64·T1: timers B, D, F, H, J, L and M.</summary>
    public static readonly TimeSpan Timeout = 64 * T1;

    /// <summary>How long a proxy lets an INVITE ring; it must be over three minutes.</summary>
    public static readonly TimeSpan C = TimeSpan.FromSeconds(200);
}
