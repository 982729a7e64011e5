using System.Text;

namespace Ng911.Psapd.Calls;

/// <summary>
/// Turns real-time text, which comes a letter at a time with erasures (ITU-T T.140), into lines of the call's timeline.
/// </summary>
internal sealed class Transcript(Call call)
{
    private const int LongestLine = 1000;

    private readonly Dictionary<string, StringBuilder> _unfinished = [];

    /// <summary>What each party has typed since their last line.</summary>
    public IEnumerable<(string Party, string Text)> Unfinished =>
        _unfinished.Where(pair => pair.Value.Length > 0).Select(pair => (pair.Key, pair.Value.ToString()));

    public void Type(string party, string text)
    {
        var line = _unfinished.GetValueOrDefault(party) ?? (_unfinished[party] = new StringBuilder());
        foreach (var letter in text)
        {
            if (letter is '\n' or '\r' or '\u2028' || (line.Length >= LongestLine && !char.IsLowSurrogate(letter)))
            {
                Finish(party);
            }

            if (letter == '\b')
            {
                line.Length -= Math.Min(line.Length, line.Length > 0 && char.IsLowSurrogate(line[^1]) ? 2 : 1);
            }
            else if (!char.IsControl(letter) && letter != '\u2028')
            {
                line.Append(letter);
            }
        }

        // Text can trail its sender's leaving, since it comes from the mixer's thread.
        if (!call.Legs.Any(leg => leg.Name == party))
        {
            Finish(party);
        }

        call.Touch();
    }

    public void Finish(string party)
    {
        if (_unfinished.GetValueOrDefault(party) is { Length: > 0 } line)
        {
            call.Note("text", party, line.ToString());
            line.Clear();
        }
    }
}
