namespace Ng911.Media;

/// <summary>
/// Bridges lost audio by repeating the last pitch period, fading to silence before the repetition becomes a buzz.
/// </summary>
internal sealed class Concealer
{
    // Voices lie between 66 and 400 Hz. The history holds the longest period and as much again to compare it with.
    private const double ShortestPeriod = 0.0025;
    private const double LongestPeriod = 0.015;
    private const double FadeStart = 0.02;
    private const double FadeEnd = 0.08;
    private const double Overlap = 0.004;

    private readonly short[] _storage = new short[(int)(2 * LongestPeriod * AudioFrame.Wideband)];
    private int _rate = AudioFrame.Narrowband;
    private int _period;
    private int _concealed;

    private Span<short> History => _storage.AsSpan(0, SamplesIn(2 * LongestPeriod));

    /// <summary>
    /// Makes the start of <paramref name="next"/> grow out of <paramref name="ending"/>, so that the join does not click.
    /// </summary>
    public static void CrossFade(ReadOnlySpan<short> ending, Span<short> next)
    {
        for (var index = 0; index < ending.Length; index++)
        {
            next[index] = (short)float.Lerp(ending[index], next[index], (index + 1f) / (ending.Length + 1));
        }
    }

    public void Reset(int rate)
    {
        (_rate, _concealed) = (rate, 0);
        Array.Clear(_storage);
    }

    /// <summary>Takes real audio, and smooths its start if it ends a loss.</summary>
    public void Follow(Span<short> samples)
    {
        if (_concealed > 0)
        {
            Span<short> ending = stackalloc short[Math.Min(samples.Length, SamplesIn(Overlap))];
            Conceal(ending);
            CrossFade(ending, samples);
            _concealed = 0;
        }

        var history = History;
        var kept = Math.Min(samples.Length, history.Length);
        history[kept..].CopyTo(history);
        samples[^kept..].CopyTo(history[^kept..]);
    }

    public void Conceal(Span<short> samples)
    {
        _period = _concealed == 0 ? FindPeriod() : _period;
        var cycle = History[^_period..];
        var (start, end) = (SamplesIn(FadeStart), SamplesIn(FadeEnd));
        for (var index = 0; index < samples.Length; index++, _concealed++)
        {
            samples[index] = (short)(cycle[_concealed % _period] * Math.Clamp((float)(end - _concealed) / (end - start), 0, 1));
        }
    }

    /// <summary>The lag at which the latest audio is most like what came before it.</summary>
    private int FindPeriod()
    {
        var history = History;
        var latest = history[(history.Length / 2)..];
        var (period, best) = (latest.Length, 0.0);
        for (var lag = SamplesIn(ShortestPeriod); lag <= latest.Length; lag++)
        {
            var earlier = history.Slice(latest.Length - lag, latest.Length);
            long product = 0, energy = 1;
            for (var index = 0; index < latest.Length; index++)
            {
                product += latest[index] * earlier[index];
                energy += earlier[index] * earlier[index];
            }

            var likeness = product / Math.Sqrt(energy);
            (period, best) = likeness > best ? (lag, likeness) : (period, best);
        }

        return period;
    }

    private int SamplesIn(double seconds) => (int)Math.Round(seconds * _rate);
}
