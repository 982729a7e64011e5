namespace Ng911.Media;

/// <summary>
/// Decides who sees whom: everybody sees the first participant, the caller, who sees the earliest other that sends.
/// </summary>
internal sealed class VideoRelay(Conference conference)
{
    public void Pass(Participant sender, in RtpPacket packet, long index)
    {
        var camera = sender.Video!;
        if (conference.Recording?.Film(sender, packet, camera.Arriving!, index) == true)
        {
            camera.NeedKeyFrame();
        }

        foreach (var viewer in conference.Participants)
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

    private static bool CanSee(Participant viewer, Participant sender) =>
        sender.Video is { IsLive: true, Arriving: { } format }
        && sender.Reaches(viewer)
        && viewer.Video!.FormatFor(format) is not null;

    private Participant? SeenBy(Participant viewer)
    {
        var caller = conference.Participants[0];
        if (viewer != caller)
        {
            return CanSee(viewer, caller) ? caller : null;
        }

        foreach (var sender in conference.Participants)
        {
            if (CanSee(viewer, sender))
            {
                return sender;
            }
        }

        return null;
    }
}
