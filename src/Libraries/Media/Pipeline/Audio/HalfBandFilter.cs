using System.Numerics;

namespace Ng911.Media;

/// <summary>
/// Doubles or halves the sample rate of one voice, frame by frame. The filter is a windowed sinc that cuts at 4 kHz. Every
/// second tap of such a filter is zero, so half of the wideband samples need only a delay and the other half one short dot
/// product.
/// </summary>
internal sealed class HalfBandFilter
{
    // Flat to 3.4 kHz and more than 70 dB down from 4.7 kHz, for a delay of 2 ms.
    private const int TapCount = 32;

    private static readonly int Length = AudioFrame.LengthAt(AudioFrame.Narrowband);
    private static readonly float[] Taps = Design();

    // Each holds the end of the previous frame, then this one.
    private readonly float[] _filtered = new float[TapCount + Length];
    private readonly float[] _delayed = new float[TapCount + Length];

    /// <summary>Clears the filter's history. Call it when the next frame does not continue the previous one.</summary>
    public void Reset()
    {
        Array.Clear(_filtered);
        Array.Clear(_delayed);
    }

    public void Upsample(ReadOnlySpan<short> narrow, Span<short> wide)
    {
        Load(_filtered, narrow, step: 1);
        var midpoints = Interpolate(stackalloc float[Length]);
        for (var index = 0; index < midpoints.Length; index++)
        {
            wide[2 * index] = ToSample(_filtered[index + (TapCount / 2) - 1]);
            wide[(2 * index) + 1] = ToSample(midpoints[index]);
        }
    }

    public void Downsample(ReadOnlySpan<short> wide, Span<short> narrow)
    {
        Load(_filtered, wide, step: 2);
        Load(_delayed, wide[1..], step: 2);
        var midpoints = Interpolate(stackalloc float[Length]);
        for (var index = 0; index < midpoints.Length; index++)
        {
            narrow[index] = ToSample((midpoints[index] + _delayed[index + (TapCount / 2) - 1]) / 2);
        }
    }

    private static float[] Design() => [.. Enumerable.Range(0, TapCount).Select(tap =>
    {
        var angle = Math.PI * (tap - ((TapCount - 1) / 2.0));
        var blackman = 0.42 + (0.5 * Math.Cos(2 * angle / TapCount)) + (0.08 * Math.Cos(4 * angle / TapCount));
        return (float)(blackman * Math.Sin(angle) / angle);
    })];

    private static short ToSample(float value) => short.CreateSaturating(float.ConvertToIntegerNative<int>(value));

    private static void Load(Span<float> history, ReadOnlySpan<short> samples, int step)
    {
        history[^TapCount..].CopyTo(history);
        for (var index = 0; index < Length; index++)
        {
            history[TapCount + index] = samples[index * step];
        }
    }

    /// <summary>Computes the values halfway between the samples, one vector at a time.</summary>
    private Span<float> Interpolate(Span<float> midpoints)
    {
        for (var index = 0; index < midpoints.Length; index += Vector<float>.Count)
        {
            var sum = Vector<float>.Zero;
            for (var tap = 0; tap < TapCount; tap++)
            {
                sum += Taps[tap] * new Vector<float>(_filtered, index + tap);
            }

            sum.CopyTo(midpoints[index..]);
        }

        return midpoints;
    }
}
