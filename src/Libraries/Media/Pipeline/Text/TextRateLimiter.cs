namespace Ng911.Media;

/// <summary>
/// A token bucket for incoming text, large enough for anything a person could type or paste. A peer that sends far more would
/// delay other calls and fill the disk, so the excess is replaced with one loss mark.
/// </summary>
internal sealed class TextRateLimiter(MediaClock clock, Action<uint, string> typed)
{
    private const int MaxBurst = 4096;
    private const int CharactersPerSecond = 300;

    private double _allowance = MaxBurst;
    private TimeSpan _countedAt;
    private bool _isDropping;

    public void Add(uint origin, string text)
    {
        _allowance = Math.Min(MaxBurst, _allowance + ((clock.Now - _countedAt).TotalSeconds * CharactersPerSecond));
        _countedAt = clock.Now;
        var wasDropping = _isDropping;
        _isDropping = text.Length > _allowance;
        if (!_isDropping)
        {
            _allowance -= text.Length;
            typed(origin, text);
        }
        else if (!wasDropping)
        {
            typed(origin, $"{T140Text.LossMark}");
        }
    }
}
