namespace Ng911.Media;

/// <summary>
/// Takes everything that is said, typed and shown in one conference. Each call is made under the conference's lock, so it must
/// not block, and must copy any samples or packets that it keeps.
/// </summary>
internal interface IRecorder
{
    /// <summary>
    /// Called once a frame, with the parties in the order they joined. Each has its own <see cref="MediaParty.Voice"/> and
    /// <see cref="MediaParty.Playback"/>. The recorder decides what mute and hold mean for it.
    /// </summary>
    void WriteAudio(ReadOnlySpan<MediaParty> parties);

    /// <summary>Called when text is typed or sent, even if nobody can receive it yet.</summary>
    void WriteText(TextAddress address, string text);

    /// <summary>Called for each video packet, in order of arrival. Returns true to ask the sender for a key frame.</summary>
    /// <param name="index">The packet's extended sequence number.</param>
    bool WriteVideo(MediaParty sender, in RtpPacket packet, PayloadFormat format, long index);

    /// <summary>Called once and last, when the conference ends or the recorder is removed.</summary>
    void End();
}
