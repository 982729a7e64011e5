namespace Ng911.Sip;

/// <summary>How far a stack is behind with incoming messages, from best to worst.</summary>
internal enum Backlog
{
    None,

    /// <summary>Enough messages are waiting to cause a delay that callers would notice.</summary>
    Late,

    /// <summary>Callers have waited T1 and the queue is still growing, so this is not just a burst or a pause.</summary>
    Growing,

    /// <summary>The queue is full, so the kernel would drop any datagram, including those of calls in progress.</summary>
    Full,
}
