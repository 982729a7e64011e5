using System.Text;

namespace Ng911.Media;

/// <summary>Collects real-time text (ITU-T T.140) into lines, and applies its backspaces.</summary>
internal sealed class TypedLine(Action<string> finished)
{
    private const int MaxLength = 1000;

    private readonly StringBuilder _line = new();

    public string SoFar => _line.ToString();

    public void Type(string text)
    {
        foreach (var character in text)
        {
            if (character is '\n' or '\r' or '\u2028' || (_line.Length >= MaxLength && !char.IsLowSurrogate(character)))
            {
                Finish();
            }

            if (character == '\b')
            {
                var length = _line.Length > 0 && char.IsLowSurrogate(_line[^1]) ? 2 : 1;
                _line.Length = Math.Max(0, _line.Length - length);
            }
            else if (!char.IsControl(character) && character != '\u2028')
            {
                _line.Append(character);
            }
        }
    }

    public void Finish()
    {
        if (_line.Length > 0)
        {
            finished(SoFar);
            _line.Clear();
        }
    }
}
