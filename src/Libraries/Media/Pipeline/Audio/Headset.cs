namespace Ng911.Media;

/// <summary>
/// A participant's audio that comes from the application instead of RTP, as 16 kHz mono samples. It expects an ordered stream,
/// such as a WebSocket, so it buffers against jitter but does not reorder or conceal.
/// </summary>
public sealed class Headset
{
    private const int FrameLength = AudioFrame.Wideband / MediaClock.FramesPerSecond;
    private const int PrebufferFrames = 3;

    // A stalled connection delivers its backlog at once. Beyond this it is dropped, or the delay would last the whole call.
    private const int MaxFrames = 12;

    private readonly Queue<short> _samples = new(2 * MaxFrames * FrameLength);
    private readonly Action<ReadOnlySpan<short>> _hear;
    private bool _isPlaying;

    internal Headset(Action<ReadOnlySpan<short>> hear) => _hear = hear;

    /// <summary>Adds to what the participant says.</summary>
    public void Say(ReadOnlySpan<short> samples)
    {
        lock (_samples)
        {
            foreach (var sample in samples)
            {
                _samples.Enqueue(sample);
            }

            if (_samples.Count > MaxFrames * FrameLength)
            {
                while (_samples.Count > PrebufferFrames * FrameLength)
                {
                    _samples.Dequeue();
                }
            }
        }
    }

    internal void Send(ReadOnlySpan<short> frame) => _hear(frame);

    internal void ReadFrame(AudioFrame voice)
    {
        lock (_samples)
        {
            var framesNeeded = _isPlaying ? 1 : PrebufferFrames;
            _isPlaying = _samples.Count >= framesNeeded * FrameLength;
            if (!_isPlaying)
            {
                voice.Clear();
                return;
            }

            foreach (ref var sample in voice.Begin(AudioFrame.Wideband))
            {
                sample = _samples.Dequeue();
            }
        }
    }
}
