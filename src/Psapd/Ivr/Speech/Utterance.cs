namespace Ng911.Psapd.Ivr;

/// <summary>Finds the first thing that a caller says, by its energy over the background.</summary>
internal sealed class Utterance
{
    // Lengths are in frames of 20 ms.
    private const int Remembered = 150;
    private const int ShortestWord = 5;
    private const int LongestWord = 55;
    private const int Lead = 7;
    private const int Tail = 10;

    // Long enough that the breath in "no, please help" does not leave the "no" on its own.
    private const int ClosingPause = 40;

    // Root mean square: about -55 dB of full scale, and 10 dB over the background.
    private const double FaintestSpeech = 60;
    private const double OverBackground = 3;

    private readonly List<(short[] Samples, double Level)> _frames = [];
    private readonly TaskCompletionSource<short[]?> _word = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>
    /// Completes when the caller pauses: with the audio if it may be one whole word, else with null. Long speech is heard out
    /// too, or whoever listened next would take its last word for an answer.
    /// </summary>
    public Task<short[]?> Word => _word.Task;

    /// <summary>Takes the next frame. It never waits, so the mixer's thread may call it.</summary>
    public void Add(ReadOnlySpan<short> frame)
    {
        if (Word.IsCompleted)
        {
            return;
        }

        if (_frames.Count == Remembered)
        {
            _frames.RemoveAt(0);
        }

        _frames.Add((frame.ToArray(), LevelOf(frame)));
        var threshold = Math.Max(FaintestSpeech, OverBackground * Background());
        var last = _frames.FindLastIndex(heard => heard.Level > threshold);
        if (_frames.Count - last <= ClosingPause || _frames.Count(heard => heard.Level > threshold) < ShortestWord)
        {
            return;
        }

        // Without quiet before it, this may be the end of a sentence that began before we listened.
        var first = _frames.FindIndex(heard => heard.Level > threshold);
        var isWord = first >= Lead && last - first <= LongestWord;
        _word.SetResult(isWord ? [.. _frames[(first - Lead)..(last + 1 + Tail)].SelectMany(heard => heard.Samples)] : null);
    }

    private static double LevelOf(ReadOnlySpan<short> frame)
    {
        double energy = 0;
        foreach (var sample in frame)
        {
            energy += sample * sample;
        }

        return Math.Sqrt(energy / frame.Length);
    }

    /// <summary>A low level but not the lowest, which a few lost packets would bring to zero.</summary>
    private double Background()
    {
        Span<double> levels = stackalloc double[_frames.Count];
        for (var index = 0; index < levels.Length; index++)
        {
            levels[index] = _frames[index].Level;
        }

        levels.Sort();
        return levels[levels.Length / 5];
    }
}
