namespace Ng911.Media;

/// <summary>
/// Decides who sees whom: everybody sees the caller, who joined first. The caller sees the first other party that sends video.
/// </summary>
internal sealed class VideoRelay(List<MediaParty> parties)
{
    public void Forward(MediaParty sender, in RtpPacket packet, long index)
    {
        var camera = sender.Video!;
        foreach (var viewer in parties)
        {
            if (viewer.Video is not { } channel)
            {
                continue;
            }

            if (SeenBy(viewer) == sender)
            {
                channel.Show(camera, packet, index);
            }
            else
            {
                channel.StopShowing(camera);
            }
        }
    }

    private static bool CanSee(MediaParty viewer, MediaParty sender) =>
        sender.Video is { IsLive: true, IncomingFormat: { } format }
        && sender.Reaches(viewer)
        && viewer.Video!.FormatFor(format) is not null;

    private MediaParty? SeenBy(MediaParty viewer)
    {
        var caller = parties[0];
        if (viewer != caller)
        {
            return CanSee(viewer, caller) ? caller : null;
        }

        foreach (var sender in parties)
        {
            if (CanSee(viewer, sender))
            {
                return sender;
            }
        }

        return null;
    }
}
