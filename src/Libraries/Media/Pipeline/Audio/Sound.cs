using System.Diagnostics.CodeAnalysis;
using Concentus;

namespace Ng911.Media;

/// <summary>Immutable mono audio, ready to play to any number of participants.</summary>
public sealed class Sound
{
    // Both rates are kept, so that playing a sound needs no resampling. _wide is exactly twice as long as _narrow.
    private readonly short[] _narrow;
    private readonly short[] _wide;

    private Sound(short[] narrow, short[] wide) => (_narrow, _wide) = (narrow, wide);

    public TimeSpan Length => MediaClock.TimeOf(_narrow.Length, AudioFrame.Narrowband);

    /// <param name="level">The peak, as a fraction of full scale.</param>
    public static Sound Tone(double hertz, TimeSpan length, double level = 0.25) => Chord([hertz], length, level);

    public static Sound Silence(TimeSpan length) => Chord([], length, 0);

    public static Sound Concat(params IEnumerable<Sound> sounds)
    {
        Sound[] parts = [.. sounds];
        return new Sound([.. parts.SelectMany(part => part._narrow)], [.. parts.SelectMany(part => part._wide)]);
    }

    /// <summary>
    /// Reads PCM, floating-point, µ-law or A-law audio of any usual rate. Several channels are mixed into one.
    /// </summary>
    public static bool TryReadWav(
        ReadOnlySpan<byte> file, [NotNullWhen(true)] out Sound? sound, [NotNullWhen(false)] out string? fault)
    {
        sound = null;
        fault = WavReader.Read(file, out var samples, out var rate);
        if (fault is not null)
        {
            return false;
        }

        var narrow = Resample(samples, rate, AudioFrame.Narrowband);
        var wide = Resample(samples, rate, AudioFrame.Wideband);
        sound = new Sound(narrow, wide[..(2 * narrow.Length)]);
        return true;
    }

    /// <summary>How strong one frequency is in 16 kHz audio, on the scale of <see cref="Tone"/>'s level (Goertzel).</summary>
    public static double LevelOf(ReadOnlySpan<short> samples16k, double hertz)
    {
        var coefficient = 2 * Math.Cos(2 * Math.PI * hertz / AudioFrame.Wideband);
        double last = 0, beforeLast = 0;
        foreach (var sample in samples16k)
        {
            (last, beforeLast) = (sample + (coefficient * last) - beforeLast, last);
        }

        var power = Math.Max(0, (last * last) + (beforeLast * beforeLast) - (coefficient * last * beforeLast));
        return Math.Min(1, 2 * Math.Sqrt(power) / Math.Max(1, samples16k.Length) / short.MaxValue);
    }

    /// <summary>Several tones at once, each at the given level.</summary>
    internal static Sound Chord(double[] frequencies, TimeSpan length, double level)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(length, TimeSpan.Zero);
        var count = (int)Math.Round(length.TotalSeconds * AudioFrame.Narrowband);
        return new Sound(Synthesize(count, AudioFrame.Narrowband), Synthesize(2 * count, AudioFrame.Wideband));

        short[] Synthesize(int count, int rate)
        {
            var samples = new short[count];

            // A tone above half the sample rate would alias.
            foreach (var hertz in frequencies.Where(hertz => hertz < rate / 2.0))
            {
                for (var index = 0; index < count; index++)
                {
                    var value = level * short.MaxValue * Math.Sin(2 * Math.PI * hertz * index / rate);
                    samples[index] = short.CreateSaturating(samples[index] + Math.Round(value));
                }
            }

            return samples;
        }
    }

    internal ReadOnlySpan<short> At(int rate) => rate == AudioFrame.Narrowband ? _narrow : _wide;

    private static short[] Resample(short[] samples, int from, int to)
    {
        if (from == to)
        {
            return samples;
        }

        // The filter's delay is skipped at the start and padded with silence at the end, so the sound keeps its length.
        using var filter = ResamplerFactory.CreateResampler(numChannels: 1, from, to, quality: 5);
        filter.SkipZeroes();
        short[] padded = [.. samples, .. new short[filter.InputLatency + 1]];
        var converted = new short[(long)samples.Length * to / from];
        var read = padded.Length;
        var written = converted.Length;
        filter.Process(0, padded, ref read, converted, ref written);
        return converted;
    }
}
