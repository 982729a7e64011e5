using Ng911.Media;

namespace Ng911.Psapd.Calls;

/// <summary>Turns each party's real-time text into lines of the call's timeline.</summary>
internal sealed class Transcript(Call call)
{
    private readonly Dictionary<string, TypedLine> _lines = [];

    /// <summary>What each party has typed since their last line.</summary>
    public IEnumerable<(string Party, string Text)> Unfinished =>
        _lines.Select(pair => (Party: pair.Key, Text: pair.Value.SoFar)).Where(typed => typed.Text.Length > 0);

    public void Type(string party, string text)
    {
        var line = _lines.GetValueOrDefault(party) ?? (_lines[party] = new TypedLine(whole => call.Note("text", party, whole)));
        line.Type(text);

        // Text can trail its sender's leaving, since it comes from the mixer's thread.
        if (!call.Legs.Any(leg => leg.Name == party))
        {
            line.Finish();
        }

        call.Touch();
    }

    public void Finish(string party) => _lines.GetValueOrDefault(party)?.Finish();
}
