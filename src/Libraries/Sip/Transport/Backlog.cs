namespace Ng911.Sip;

/// <summary>How far a stack is behind with what has arrived, from the best state to the worst.</summary>
internal enum Backlog
{
    None,

    /// <summary>More waits than can be handled without a delay that callers would notice.</summary>
    Late,

    /// <summary>Callers have waited T1, and calls still come faster than they are served: unlike after a burst or a pause.</summary>
    Growing,

    /// <summary>There is no room for more, so the kernel would drop any datagram, those of calls in hand included.</summary>
    Full,
}
