namespace Ng911.Media;

/// <summary>What one medium makes of an RTP session's packets. Every member runs under the conference's lock.</summary>
internal abstract class MediaChannel(RtpSession session)
{
    public RtpSession Session => session;

    public abstract void Configure(StreamSettings settings);

    /// <summary>Takes a packet of a negotiated format from the accepted source. It may be out of order.</summary>
    /// <param name="index">Its place in the stream: a sequence number that survives wraps, jumps and changes of SSRC.</param>
    public abstract void Receive(in RtpPacket packet, PayloadFormat format, long index);

    /// <summary>The peer sent a picture loss indication or a full intra request.</summary>
    public virtual void KeyFrameWanted()
    {
    }

    /// <summary>The last chance to send, before the ports close.</summary>
    public virtual void Finish()
    {
    }
}
