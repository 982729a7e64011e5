using System.Diagnostics.CodeAnalysis;

namespace Ng911.Media;

/// <summary>Finds a signal in one participant's voice. It runs under the conference's lock, so it must not block.</summary>
/// <typeparam name="T">What it finds, such as a key or a character.</typeparam>
internal interface IDetector<T>
{
    /// <summary>The rate at which it wants its frames: 8000 or 16000.</summary>
    int SampleRate { get; }

    /// <summary>Takes the next 20 ms, which is silence if nothing was received. Returns true if it found something.</summary>
    bool TryDetect(ReadOnlySpan<short> frame, [MaybeNullWhen(false)] out T result);
}
