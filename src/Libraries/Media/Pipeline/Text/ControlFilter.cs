namespace Ng911.Media;

/// <summary>
/// Removes T.140's control sequences from one source's text, so that they cannot restyle or hide another's text.
/// </summary>
internal sealed class ControlFilter
{
    private const char Escape = '\u001B';
    private const char StartOfString = '\u0098';
    private const char ControlSequence = '\u009B';
    private const char StringTerminator = '\u009C';
    private const int MaxSequenceLength = 256;

    private char? _opener;
    private int _length;

    public string Apply(string text) => string.Concat(text.Where(ShouldKeep));

    private bool ShouldKeep(char character)
    {
        if (_opener is { } opener)
        {
            var ends = opener switch
            {
                StartOfString => character == StringTerminator,
                ControlSequence => character >= '@',
                _ => character != '[',
            };

            // A loss mark ends the sequence too, because its real end may have been in the lost text.
            _length++;
            if (ends || character == T140Text.LossMark || _length > MaxSequenceLength)
            {
                _opener = null;
            }
            else if (opener == Escape)
            {
                _opener = ControlSequence;
            }

            return character == T140Text.LossMark;
        }

        if (character is Escape or StartOfString or ControlSequence)
        {
            _opener = character;
            _length = 0;
        }

        return !char.IsControl(character) || character is '\a' or '\t' or '\r' or '\n' or T140Text.Backspace;
    }
}
