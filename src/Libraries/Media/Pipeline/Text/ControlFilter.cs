namespace Ng911.Media;

/// <summary>Removes T.140's control sequences from one source's text, so that they cannot restyle or swallow another's.</summary>
internal sealed class ControlFilter
{
    private const char Escape = '\u001B';
    private const char StartOfString = '\u0098';
    private const char ControlSequence = '\u009B';
    private const char StringTerminator = '\u009C';
    private const int LongestSequence = 256;

    private char? _opener;
    private int _length;

    public string Apply(string text) => string.Concat(text.Where(Passes));

    private bool Passes(char character)
    {
        if (_opener is { } opener)
        {
            var ends = opener switch
            {
                StartOfString => character == StringTerminator,
                ControlSequence => character >= '@',
                _ => character != '[',
            };

            // Whatever was lost may have held the end of the sequence.
            var isOver = ends || character == T140.LossMark || ++_length > LongestSequence;
            _opener = isOver ? null : opener == Escape ? ControlSequence : opener;
            return character == T140.LossMark;
        }

        if (character is Escape or StartOfString or ControlSequence)
        {
            (_opener, _length) = (character, 0);
        }

        return !char.IsControl(character) || character is '\a' or '\t' or '\r' or '\n' or T140.Backspace;
    }
}
