using System.Runtime.Intrinsics;

namespace Ng911.Media;

/// <summary>Finds DTMF tones in narrowband audio, with eight Goertzel filters side by side.</summary>
internal sealed class DtmfDetector
{
    // 12.75 ms. The shortest press, 40 ms, covers two whole blocks, and the shortest pause overlaps three.
    private const int BlockLength = 102;
    private const int BlocksToPress = 2;
    private const int BlocksToRelease = 3;

    // These reject speech (talk-off): a voice has harmonics, so two frequencies rarely hold this much of its energy.
    private const float MinEnergyShare = 0.78f;
    private const float MaxTwist = 10;
    private const float MinPeakRatio = 6;
    private const float MinAmplitude = 300;

    private static readonly Vector256<float> Coefficients = 2 * Vector256.Cos(
        Vector256.Create(Vector128.Create(Keypad.Rows), Vector128.Create(Keypad.Columns)) * (MathF.Tau / AudioFrame.Narrowband));

    private Vector256<float> _last;
    private Vector256<float> _beforeLast;
    private float _energy;
    private int _filled;
    private char? _candidate;
    private int _candidateBlocks;
    private int _misses;

    /// <summary>The key that is down.</summary>
    public char? Key { get; private set; }

    /// <summary>Takes a frame, and returns the key that went down in it, if any.</summary>
    public char? Process(ReadOnlySpan<short> frame)
    {
        char? pressed = null;
        while (!frame.IsEmpty)
        {
            var count = Math.Min(frame.Length, BlockLength - _filled);
            Filter(frame[..count]);
            frame = frame[count..];
            if (_filled == BlockLength)
            {
                pressed = Debounce(KeyInBlock()) ?? pressed;
                _last = default;
                _beforeLast = default;
                _energy = 0;
                _filled = 0;
            }
        }

        return pressed;
    }

    /// <summary>The index of the strongest of four tones, or -1 if it is not clearly stronger than the other three.</summary>
    private static int Strongest(Vector128<float> energies)
    {
        var best = 0;
        for (var index = 1; index < 4; index++)
        {
            if (energies[index] > energies[best])
            {
                best = index;
            }
        }

        var others = energies.WithElement(best, 0) * MinPeakRatio;
        return Vector128.LessThanAll(others, Vector128.Create(energies[best])) ? best : -1;
    }

    private void Filter(ReadOnlySpan<short> samples)
    {
        var coefficients = Coefficients;
        var last = _last;
        var beforeLast = _beforeLast;
        var energy = _energy;
        foreach (float sample in samples)
        {
            var next = Vector256.MultiplyAddEstimate(coefficients, last, Vector256.Create(sample) - beforeLast);
            beforeLast = last;
            last = next;
            energy += sample * sample;
        }

        _last = last;
        _beforeLast = beforeLast;
        _energy = energy;
        _filled += samples.Length;
    }

    private char? KeyInBlock()
    {
        // Scaled so that a pure tone's value equals the block's energy.
        var powers = (_last * _last) + (_beforeLast * _beforeLast) - (Coefficients * _last * _beforeLast);
        var energies = powers * (2f / BlockLength);
        var row = Strongest(energies.GetLower());
        var column = Strongest(energies.GetUpper());
        if (row < 0 || column < 0)
        {
            return null;
        }

        var low = energies[row];
        var high = energies[4 + column];
        var weaker = Math.Min(low, high);
        var isKey = weaker >= MinAmplitude * MinAmplitude * BlockLength / 2
            && Math.Max(low, high) <= MaxTwist * weaker
            && low + high >= MinEnergyShare * _energy;
        return isKey ? Keypad.Grid[(4 * row) + column] : null;
    }

    private char? Debounce(char? key)
    {
        _candidateBlocks = key == _candidate ? _candidateBlocks + 1 : 1;
        _candidate = key;
        _misses = key == Key ? 0 : _misses + 1;
        if (_misses >= BlocksToRelease)
        {
            Key = null;
        }

        if (Key is not null || key is null || _candidateBlocks < BlocksToPress)
        {
            return null;
        }

        Key = key;
        _misses = 0;
        return key;
    }
}
