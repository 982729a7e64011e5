using System.Text;

namespace Ng911.Media;

/// <summary>Gathers real-time text, which comes a letter at a time with erasures (ITU-T T.140), into lines.</summary>
internal sealed class TypedLine(Action<string> finished)
{
    private const int Longest = 1000;

    private readonly StringBuilder _line = new();

    public string SoFar => _line.ToString();

    public void Type(string text)
    {
        foreach (var letter in text)
        {
            if (letter is '\n' or '\r' or '\u2028' || (_line.Length >= Longest && !char.IsLowSurrogate(letter)))
            {
                Finish();
            }

            if (letter == '\b')
            {
                _line.Length -= Math.Min(_line.Length, _line.Length > 0 && char.IsLowSurrogate(_line[^1]) ? 2 : 1);
            }
            else if (!char.IsControl(letter) && letter != '\u2028')
            {
                _line.Append(letter);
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
