using Concentus;

namespace Ng911.Media;

/// <summary>Band-limited conversion between sample rates, by Concentus's windowed-sinc filter.</summary>
internal sealed class Resampler(int from, int to)
{
    // On a scale of 0 to 10, the lowest that keeps the whole telephone band.
    private const int Quality = 5;

    private readonly IResampler _filter = ResamplerFactory.CreateResampler(1, from, to, Quality);

    /// <summary>Converts a whole sound, without the filter's delay.</summary>
    public static short[] ConvertAll(short[] samples, int from, int to)
    {
        if (from == to)
        {
            return samples;
        }

        var resampler = new Resampler(from, to);
        var converted = new short[(long)samples.Length * to / from];
        resampler._filter.SkipZeroes();
        resampler.Convert([.. samples, .. new short[resampler._filter.InputLatency + 1]], converted, continues: true);
        return converted;
    }

    /// <param name="continues">The input follows straight on from that of the last call.</param>
    public void Convert(Span<short> input, Span<short> output, bool continues)
    {
        if (!continues)
        {
            _filter.ResetMem();
        }

        var (read, written) = (input.Length, output.Length);
        _filter.Process(0, input, ref read, output, ref written);
    }
}
