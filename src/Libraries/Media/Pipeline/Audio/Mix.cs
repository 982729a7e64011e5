using System.Numerics;

namespace Ng911.Media;

/// <summary>The sum of several voices for one listener. A sum too loud for 16 bits is turned down instead of clipped.</summary>
internal sealed class Mix
{
    // The gain falls at once, and rises slowly: from 0.5 to 1 takes a quarter of a second.
    private const float RecoveryPerFrame = 0.04f;

    private readonly int[] _sum = new int[AudioFrame.LengthAt(AudioFrame.Wideband)];
    private readonly short[] _samples = new short[AudioFrame.LengthAt(AudioFrame.Wideband)];
    private float _gain = 1;

    public int Rate { get; private set; }

    public int Length => AudioFrame.LengthAt(Rate);

    public void Begin(int rate)
    {
        Rate = rate;
        _sum.AsSpan(0, Length).Clear();
    }

    public void Add(AudioFrame voice)
    {
        if (!voice.IsEmpty)
        {
            Add(voice.At(Rate), 0);
        }
    }

    public void Add(ReadOnlySpan<short> samples, int offset)
    {
        var sum = _sum.AsSpan(offset, samples.Length);
        var index = 0;
        for (; index <= samples.Length - Vector<short>.Count; index += Vector<short>.Count)
        {
            Vector.Widen(new Vector<short>(samples[index..]), out var low, out var high);
            var upper = sum[(index + Vector<int>.Count)..];
            (new Vector<int>(sum[index..]) + low).CopyTo(sum[index..]);
            (new Vector<int>(upper) + high).CopyTo(upper);
        }

        for (; index < samples.Length; index++)
        {
            sum[index] += samples[index];
        }
    }

    public ReadOnlySpan<short> End()
    {
        var sum = _sum.AsSpan(0, Length);
        var samples = _samples.AsSpan(0, Length);
        if (_gain < 1 || sum.ContainsAnyExceptInRange(short.MinValue, short.MaxValue))
        {
            Limit(sum);
        }

        // A frame is a whole number of vectors of any width up to 512 bits.
        for (var index = 0; index < sum.Length; index += Vector<short>.Count)
        {
            var upper = sum[(index + Vector<int>.Count)..];
            Vector.Narrow(new Vector<int>(sum[index..]), new Vector<int>(upper)).CopyTo(samples[index..]);
        }

        return samples;
    }

    private void Limit(Span<int> sum)
    {
        var peak = 1;
        foreach (var value in sum)
        {
            peak = Math.Max(peak, Math.Abs(value));
        }

        var end = Math.Min(Math.Min(1, _gain + RecoveryPerFrame), (float)short.MaxValue / peak);
        var start = Math.Min(_gain, end);
        for (var index = 0; index < sum.Length; index++)
        {
            sum[index] = (int)(sum[index] * float.Lerp(start, end, (float)index / sum.Length));
        }

        _gain = end;
    }
}
