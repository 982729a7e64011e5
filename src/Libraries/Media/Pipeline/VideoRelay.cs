namespace Ng911.Media;

/// <summary>
/// Decides who sees whom: everybody sees the first participant, the caller, who sees the earliest other that sends.
/// </summary>
internal sealed class VideoRelay(List<MediaParty> parties)
{
    public void Forward(MediaParty sender, in RtpPacket packet, long index)
    {
        var camera = sender.Video!;
        foreach (var viewer in parties)
        {
            if (viewer.Video is not { } screen)
            {
                continue;
            }

            if (SeenBy(viewer) == sender)
            {
                screen.Show(camera, packet, index);
            }
            else
            {
                screen.StopShowing(camera);
            }
        }
    }

    private static bool CanSee(MediaParty viewer, MediaParty sender) =>
        sender.Video is { IsLive: true, Arriving: { } format }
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
