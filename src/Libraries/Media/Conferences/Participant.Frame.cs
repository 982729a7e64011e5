namespace Ng911.Media;

// Connects the participant's pipeline to its detectors, listeners and events. All of it runs on the media thread.
public sealed partial class Participant
{
    internal bool HasListeners => !_listeners.All.IsEmpty;

    internal void RunDetectors()
    {
        foreach (var detector in _detectors.All)
        {
            Invoke(detector.Handler, Party.Voice);
        }
    }

    internal void AdvancePlayback()
    {
        if (Party.Playback is not { } playback)
        {
            return;
        }

        playback.Advance();
        if (playback.IsOver)
        {
            RaiseFinished(playback);
        }
    }

    /// <summary>Runs outside the lock, which is safe because only the ticking thread uses the voice.</summary>
    internal void CallListeners()
    {
        foreach (var listener in _listeners.All)
        {
            Invoke(listener.Handler, Party.Voice.At(AudioFrame.Wideband));
        }
    }

    private void OnDigit(char digit) => Raise(DigitPressed, digit);

    private void OnText(uint origin, string text)
    {
        _conference.Text.Post(Party, origin, text);
        Raise(TextTyped, text);
    }

    private void OnVideo(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (_conference.Recorders.WriteVideo(Party, packet, format, index))
        {
            Party.Video!.RequestKeyFrame();
        }

        _conference.Video.Forward(Party, packet, index);
    }

    private void Raise<T>(Action<T>? handlers, T value)
    {
        foreach (var handler in Delegate.EnumerateInvocationList(handlers))
        {
            _conference.QueueEvent(() => Invoke(handler, value));
        }
    }

    private void RaiseFinished(Playback playback) => _conference.QueueEvent(() =>
    {
        // An earlier handler in this frame, such as one for a key press, may have replaced or stopped the sound.
        if (Party.TryRemovePlayback(playback) && playback.Finished is { } finished)
        {
            Invoke(action => action(), finished);
        }
    });

    /// <summary>Calls a handler unless the participant has left. A handler that throws does not affect the others.</summary>
    private void Invoke<T>(Action<T> handler, T value)
        where T : allows ref struct
    {
        try
        {
            if (!_left)
            {
                handler(value);
            }
        }
        catch (Exception error)
        {
            _conference.LogError(error);
        }
    }
}
