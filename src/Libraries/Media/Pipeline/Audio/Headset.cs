namespace Ng911.Media;

/// <summary>
/// A participant's audio by way of the application rather than RTP, as 16 kHz mono samples. It expects an ordered stream, such as
/// a WebSocket, so it evens out timing but has no packets to reorder or conceal.
/// </summary>
public sealed class Headset
{
    private const int Frame = AudioFrame.Wideband / MediaClock.FramesPerSecond;
    private const int FramesInReserve = 3;

    // A stalled connection delivers its backlog at once, which would otherwise stay as delay for the rest of the call.
    private const int MostFrames = 12;

    private readonly Queue<short> _spoken = new(2 * MostFrames * Frame);
    private readonly Action<ReadOnlySpan<short>> _hear;
    private bool _isFlowing;

    internal Headset(Action<ReadOnlySpan<short>> hear) => _hear = hear;

    /// <summary>Adds to what the participant says.</summary>
    public void Say(ReadOnlySpan<short> samples)
    {
        lock (_spoken)
        {
            foreach (var sample in samples)
            {
                _spoken.Enqueue(sample);
            }

            for (var keep = _spoken.Count > MostFrames * Frame ? FramesInReserve * Frame : int.MaxValue; _spoken.Count > keep;)
            {
                _spoken.Dequeue();
            }
        }
    }

    internal void Send(ReadOnlySpan<short> frame) => _hear(frame);

    internal void ReadFrame(AudioFrame voice)
    {
        lock (_spoken)
        {
            _isFlowing = _spoken.Count >= (_isFlowing ? 1 : FramesInReserve) * Frame;
            if (!_isFlowing)
            {
                voice.Clear();
                return;
            }

            foreach (ref var sample in voice.Begin(AudioFrame.Wideband))
            {
                sample = _spoken.Dequeue();
            }
        }
    }
}
