namespace Ng911.Media;

/// <summary>
/// The latest 20 ms of one voice. It is resampled only when the other rate is asked for, so audio between G.711 legs
/// is never filtered.
/// </summary>
internal sealed class AudioFrame
{
    public const int Narrowband = 8000;
    public const int Wideband = 16000;

    private readonly short[] _narrow = new short[LengthAt(Narrowband)];
    private readonly short[] _wide = new short[LengthAt(Wideband)];
    private HalfBandFilter? _filter;
    private int _rate = Narrowband;
    private bool _resampled;

    /// <summary>Nothing was received for this frame.</summary>
    public bool IsEmpty { get; private set; } = true;

    public static int LengthAt(int rate) => rate / MediaClock.FramesPerSecond;

    public void Clear()
    {
        if (!IsEmpty)
        {
            Array.Clear(_narrow);
            Array.Clear(_wide);
            IsEmpty = true;
            _resampled = false;
        }
    }

    /// <summary>Starts the next frame and returns the samples to fill.</summary>
    public Span<short> Begin(int rate)
    {
        if (!_resampled || rate != _rate)
        {
            _filter?.Reset();
        }

        _rate = rate;
        _resampled = false;
        IsEmpty = false;
        return SamplesAt(rate);
    }

    public ReadOnlySpan<short> At(int rate)
    {
        if (rate != _rate && !_resampled && !IsEmpty)
        {
            _filter ??= new HalfBandFilter();
            _resampled = true;
            if (rate == Wideband)
            {
                _filter.Upsample(_narrow, _wide);
            }
            else
            {
                _filter.Downsample(_wide, _narrow);
            }
        }

        return SamplesAt(rate);
    }

    private short[] SamplesAt(int rate) => rate == Narrowband ? _narrow : _wide;
}
