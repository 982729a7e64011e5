using System.Runtime.Intrinsics;

namespace Ng911.Media;

/// <summary>Finds key tones in narrowband audio, with eight Goertzel filters side by side.</summary>
internal sealed class ToneDetector
{
    // 12.75 ms: the shortest press, 40 ms, holds two whole blocks, and the shortest pause spoils three.
    private const int BlockLength = 102;
    private const int BlocksToPress = 2;
    private const int BlocksToRelease = 3;

    // Against talk-off: a voice has harmonics, so no two frequencies hold this much of its energy, block after block.
    private const float LeastPurity = 0.78f;
    private const float MostTwist = 10;
    private const float LeastLeadOverNeighbours = 6;
    private const float LeastAmplitude = 300;

    private static readonly Vector256<float> Coefficients = 2 * Vector256.Cos(
        Vector256.Create(Vector128.Create(Keypad.Rows), Vector128.Create(Keypad.Columns)) * (MathF.Tau / AudioFrame.Narrowband));

    private Vector256<float> _last;
    private Vector256<float> _beforeLast;
    private float _energy;
    private int _filled;
    private char? _candidate;
    private int _run;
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
                (_last, _beforeLast, _energy, _filled) = (default, default, 0, 0);
            }
        }

        return pressed;
    }

    /// <summary>The strongest of four tones, or -1 when it does not stand out.</summary>
    private static int Strongest(Vector128<float> energies)
    {
        var best = 0;
        for (var index = 1; index < 4; index++)
        {
            best = energies[index] > energies[best] ? index : best;
        }

        var others = energies.WithElement(best, 0) * LeastLeadOverNeighbours;
        return Vector128.LessThanAll(others, Vector128.Create(energies[best])) ? best : -1;
    }

    private void Filter(ReadOnlySpan<short> samples)
    {
        var (coefficients, last, beforeLast, energy) = (Coefficients, _last, _beforeLast, _energy);
        foreach (float sample in samples)
        {
            (last, beforeLast) = (Vector256.MultiplyAddEstimate(coefficients, last, Vector256.Create(sample) - beforeLast), last);
            energy += sample * sample;
        }

        (_last, _beforeLast, _energy) = (last, beforeLast, energy);
        _filled += samples.Length;
    }

    private char? KeyInBlock()
    {
        // Scaled so that a pure tone's equals the block's energy.
        var powers = (_last * _last) + (_beforeLast * _beforeLast) - (Coefficients * _last * _beforeLast);
        var energies = powers * (2f / BlockLength);
        var (row, column) = (Strongest(energies.GetLower()), Strongest(energies.GetUpper()));
        if (row < 0 || column < 0)
        {
            return null;
        }

        var (low, high) = (energies[row], energies[4 + column]);
        var weaker = Math.Min(low, high);
        var isKey = weaker >= LeastAmplitude * LeastAmplitude * BlockLength / 2
            && Math.Max(low, high) <= MostTwist * weaker
            && low + high >= LeastPurity * _energy;
        return isKey ? Keypad.Grid[(4 * row) + column] : null;
    }

    private char? Debounce(char? key)
    {
        _run = key == _candidate ? _run + 1 : 1;
        _candidate = key;
        _misses = key == Key ? 0 : _misses + 1;
        if (_misses >= BlocksToRelease)
        {
            Key = null;
        }

        if (Key is not null || key is null || _run < BlocksToPress)
        {
            return null;
        }

        (Key, _misses) = (key, 0);
        return key;
    }
}
