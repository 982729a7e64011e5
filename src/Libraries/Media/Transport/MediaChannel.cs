namespace Ng911.Media;

/// <summary>Takes a packet that a channel passes on. The parameters are those of <see cref="MediaChannel.Receive"/>.</summary>
internal delegate void PacketHandler(in RtpPacket packet, PayloadFormat format, long index);

/// <summary>
/// The boundary between transport and pipeline: a session passes the peer's decrypted packets to its audio, text or video
/// channel. Every member runs under the conference's lock.
/// </summary>
internal abstract class MediaChannel(RtpSession session)
{
    public RtpSession Session => session;

    public abstract void Configure(StreamSettings settings);

    /// <summary>Takes a packet of a negotiated format from the accepted source. It may be out of order.</summary>
    /// <param name="index">Its extended sequence number, which keeps counting across wraps, jumps and changes of SSRC.</param>
    public abstract void Receive(in RtpPacket packet, PayloadFormat format, long index);

    /// <summary>The peer sent a picture loss indication or a full intra request.</summary>
    public virtual void OnKeyFrameRequested()
    {
    }

    /// <summary>Called just before the ports close, to send anything that is still waiting.</summary>
    public virtual void Finish()
    {
    }
}
