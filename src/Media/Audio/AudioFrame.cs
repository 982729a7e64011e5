namespace Ng911.Media;

/// <summary>
/// The latest 20 ms of one voice. It is resampled only when somebody asks for the other rate, so G.711 legs hear each other
/// untouched and pay for no filter.
/// </summary>
internal sealed class AudioFrame
{
    public const int Narrowband = 8000;
    public const int Wideband = 16000;

    private readonly short[] _narrow = new short[LengthAt(Narrowband)];
    private readonly short[] _wide = new short[LengthAt(Wideband)];
    private Resampler? _resampler;
    private int _rate = Narrowband;
    private bool _resampled;
    private bool _previousResampled;

    /// <summary>Nothing was received for this frame.</summary>
    public bool IsEmpty { get; private set; } = true;

    public static int LengthAt(int rate) => rate / MediaClock.FramesPerSecond;

    public void Clear()
    {
        if (!IsEmpty)
        {
            Array.Clear(_narrow);
            Array.Clear(_wide);
            (IsEmpty, _resampled) = (true, false);
        }
    }

    /// <summary>Starts the next frame and returns the samples to fill.</summary>
    public Span<short> Begin(int rate)
    {
        _resampler = rate == _rate ? _resampler : null;
        (_rate, _previousResampled, _resampled, IsEmpty) = (rate, _resampled, false, false);
        return SamplesAt(rate);
    }

    public ReadOnlySpan<short> At(int rate)
    {
        if (rate != _rate && !_resampled && !IsEmpty)
        {
            _resampler ??= new Resampler(_rate, rate);
            _resampler.Convert(SamplesAt(_rate), SamplesAt(rate), continues: _previousResampled);
            _resampled = true;
        }

        return SamplesAt(rate);
    }

    private short[] SamplesAt(int rate) => rate == Narrowband ? _narrow : _wide;
}
