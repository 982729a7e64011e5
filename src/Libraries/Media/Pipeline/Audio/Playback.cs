namespace Ng911.Media;

/// <summary>A sound that is being played to one participant.</summary>
internal sealed class Playback(Sound sound, bool loop, Action? finished)
{
    // In narrowband samples.
    private readonly int _length = sound.At(AudioFrame.Narrowband).Length;
    private int _position;

    public Action? Finished => finished;

    public bool IsOver => !loop && _position >= _length;

    /// <summary>Adds the current frame. It may be added to several mixes before <see cref="Advance"/>.</summary>
    public void AddTo(Mix mix)
    {
        var samples = sound.At(mix.Rate);
        var rest = samples[(_position * (mix.Rate / AudioFrame.Narrowband))..];
        var filled = 0;
        while (filled < mix.Length && !rest.IsEmpty)
        {
            var count = Math.Min(rest.Length, mix.Length - filled);
            mix.Add(rest[..count], filled);
            filled += count;
            rest = loop ? samples : [];
        }
    }

    public void Advance()
    {
        _position += AudioFrame.LengthAt(AudioFrame.Narrowband);
        _position = loop && _length > 0 ? _position % _length : Math.Min(_position, _length);
    }
}
