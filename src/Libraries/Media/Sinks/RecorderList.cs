namespace Ng911.Media;

/// <summary>Feeds a conference's recorders. One that throws stops neither the call nor the other recorders.</summary>
internal sealed class RecorderList(Action<Exception> logError)
{
    // Copied on every change, so that a recorder can remove itself while it is being called.
    private IRecorder[] _recorders = [];

    public void Add(IRecorder recorder) => _recorders = [.. _recorders, recorder];

    /// <summary>Removes and ends a recorder, if it is in the list.</summary>
    public void Remove(IRecorder recorder)
    {
        if (!_recorders.Contains(recorder))
        {
            return;
        }

        _recorders = Array.FindAll(_recorders, other => other != recorder);
        try
        {
            recorder.End();
        }
        catch (Exception error)
        {
            logError(error);
        }
    }

    public void RemoveAll()
    {
        foreach (var recorder in _recorders)
        {
            Remove(recorder);
        }
    }

    public void WriteAudio(ReadOnlySpan<MediaParty> parties)
    {
        foreach (var recorder in _recorders)
        {
            try
            {
                recorder.WriteAudio(parties);
            }
            catch (Exception error)
            {
                logError(error);
            }
        }
    }

    public void WriteText(TextAddress address, string text)
    {
        foreach (var recorder in _recorders)
        {
            try
            {
                recorder.WriteText(address, text);
            }
            catch (Exception error)
            {
                logError(error);
            }
        }
    }

    /// <summary>Returns true if any recorder needs a key frame.</summary>
    public bool WriteVideo(MediaParty sender, in RtpPacket packet, PayloadFormat format, long index)
    {
        var needsKeyFrame = false;
        foreach (var recorder in _recorders)
        {
            try
            {
                needsKeyFrame |= recorder.WriteVideo(sender, packet, format, index);
            }
            catch (Exception error)
            {
                logError(error);
            }
        }

        return needsKeyFrame;
    }
}
