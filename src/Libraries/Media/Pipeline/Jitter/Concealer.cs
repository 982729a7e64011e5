namespace Ng911.Media;

/// <summary>
/// Packet loss concealment: repeats the last pitch period, and fades to silence before the repetition becomes a buzz.
/// </summary>
internal sealed class Concealer
{
    // In seconds. A voice's pitch is between 66 and 400 Hz. The history holds two of the longest periods, to compare them.
    private const double MinPeriod = 0.0025;
    private const double MaxPeriod = 0.015;
    private const double FadeStart = 0.02;
    private const double FadeEnd = 0.08;
    private const double Overlap = 0.004;

    private readonly short[] _storage = new short[(int)(2 * MaxPeriod * AudioFrame.Wideband)];
    private int _rate = AudioFrame.Narrowband;
    private int _period;
    private int _concealed;

    private Span<short> History => _storage.AsSpan(0, SamplesIn(2 * MaxPeriod));

    /// <summary>Fades from <paramref name="ending"/> into the start of <paramref name="next"/>, to avoid a click.</summary>
    public static void CrossFade(ReadOnlySpan<short> ending, Span<short> next)
    {
        for (var index = 0; index < ending.Length; index++)
        {
            next[index] = (short)float.Lerp(ending[index], next[index], (index + 1f) / (ending.Length + 1));
        }
    }

    public void Reset(int rate)
    {
        _rate = rate;
        _concealed = 0;
        Array.Clear(_storage);
    }

    /// <summary>Adds decoded audio to the history. After a loss, it also fades from the concealment into that audio.</summary>
    public void AddDecoded(Span<short> samples)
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
        if (_concealed == 0)
        {
            _period = FindPeriod();
        }

        var cycle = History[^_period..];
        var start = SamplesIn(FadeStart);
        var end = SamplesIn(FadeEnd);
        for (var index = 0; index < samples.Length; index++, _concealed++)
        {
            samples[index] = (short)(cycle[_concealed % _period] * Math.Clamp((float)(end - _concealed) / (end - start), 0, 1));
        }
    }

    /// <summary>The pitch period: the lag with the highest normalized autocorrelation.</summary>
    private int FindPeriod()
    {
        var history = History;
        var latest = history[(history.Length / 2)..];
        var period = latest.Length;
        var best = 0.0;
        for (var lag = SamplesIn(MinPeriod); lag <= latest.Length; lag++)
        {
            var earlier = history.Slice(latest.Length - lag, latest.Length);
            long product = 0, energy = 1;
            for (var index = 0; index < latest.Length; index++)
            {
                product += latest[index] * earlier[index];
                energy += earlier[index] * earlier[index];
            }

            var correlation = product / Math.Sqrt(energy);
            if (correlation > best)
            {
                period = lag;
                best = correlation;
            }
        }

        return period;
    }

    private int SamplesIn(double seconds) => (int)Math.Round(seconds * _rate);
}
