namespace Ng911.Media;

/// <summary>
/// Lets through all that a person could type or paste. A peer that sends far more would take the clock thread from the other
/// calls and fill the disk, so its excess becomes one loss mark.
/// </summary>
internal sealed class FloodGate(MediaClock clock, Action<uint, string> typed)
{
    private const int LargestPaste = 4096;
    private const int CharactersPerSecond = 300;

    private double _allowance = LargestPaste;
    private TimeSpan _countedAt;
    private bool _isShut;

    public void Pass(uint origin, string text)
    {
        _allowance = Math.Min(LargestPaste, _allowance + ((clock.Now - _countedAt).TotalSeconds * CharactersPerSecond));
        _countedAt = clock.Now;
        var wasShut = _isShut;
        _isShut = text.Length > _allowance;
        if (!_isShut)
        {
            _allowance -= text.Length;
            typed(origin, text);
        }
        else if (!wasShut)
        {
            typed(origin, $"{T140.LossMark}");
        }
    }
}
