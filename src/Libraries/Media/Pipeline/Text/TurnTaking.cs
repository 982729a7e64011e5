using System.Text;

namespace Ng911.Media;

/// <summary>
/// Makes one readable stream of several people's text, for an endpoint that expects a single source (RFC 9071 §4.2). One
/// source has the turn and the others wait for a natural break. The waits are shorter than the RFC's examples, because this
/// is an emergency.
/// </summary>
internal sealed class TurnTaking(MediaClock clock)
{
    private static readonly TimeSpan PauseAfterPhrase = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan BreakAtWord = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan BreakAnywhere = TimeSpan.FromSeconds(30);

    private readonly Dictionary<TextSource, Typist> _typists = [];

    // Those with text waiting, the oldest text first.
    private readonly List<Typist> _queue = [];
    private Typist? _current;
    private (char BeforeLast, char Last, TimeSpan At) _shown;
    private int _erasable;
    private bool _hasLabel;

    public void Add(TextSource source, string text)
    {
        if (!_typists.TryGetValue(source, out var typist))
        {
            typist = new Typist(source);
            _typists.Add(source, typist);
        }

        typist.Waiting.Enqueue(typist.Filter.Apply(text));
        if (typist.Waiting.Length > 0 && !_queue.Contains(typist))
        {
            typist.Since = clock.Now;
            _queue.Add(typist);
        }
    }

    /// <summary>Returns the text whose turn has come, with its labels.</summary>
    /// <param name="needsLabels">Text may come from more than one other party, so even the first needs a label.</param>
    public string Compose(bool needsLabels)
    {
        if (_queue.Count == 0)
        {
            return "";
        }

        var output = new StringBuilder();
        while (_queue.Count > 0)
        {
            if (_queue[0] != _current && (_current is null || MayInterrupt(_queue[0])))
            {
                GiveTurn(_queue[0], output, labelled: needsLabels || _current is not null || _queue.Count > 1);
            }

            if (_current!.Waiting.Length == 0)
            {
                break;
            }

            Show(_current.Waiting[0], output);
            _current.Waiting.Remove(0, 1);
            if (_current.Waiting.Length == 0)
            {
                _queue.Remove(_current);
            }
        }

        return output.ToString();
    }

    private bool MayInterrupt(Typist next)
    {
        var (beforeLast, last, at) = _shown;
        var pause = clock.Now - at;
        var wait = clock.Now - next.Since;

        // Punctuation ends a phrase only before a space or a pause, so that "3.5 miles" is not split.
        return T140Text.EndsLine(last)
            || (EndsPhrase(beforeLast) && last == ' ')
            || pause >= (EndsPhrase(last) ? PauseAfterPhrase : Pause)
            || (wait >= (last == ' ' ? BreakAtWord : BreakAnywhere) && !char.IsHighSurrogate(last))
            || (_current!.Source == TextSource.Mixer && _current.Waiting.Length == 0);

        static bool EndsPhrase(char character) => character is ',' or '.' or '?' or '!' or '。' or '？' or '！';
    }

    private void GiveTurn(Typist next, StringBuilder output, bool labelled)
    {
        if (_current is not null && !T140Text.EndsLine(_shown.Last))
        {
            output.Append(T140Text.LineSeparator);
        }

        if (labelled && next.Source.Label is { } label)
        {
            output.Append('[').Append(label).Append("] ");
        }

        _current = next;
        _erasable = 0;
        _hasLabel = labelled;
    }

    private void Show(char character, StringBuilder output)
    {
        // §4.2.4: nobody may erase a label or another's text. An X shows the attempt.
        if (character == T140Text.Backspace && _erasable == 0)
        {
            if (_hasLabel)
            {
                character = 'X';
            }
        }
        else if (character is not ('\r' or '\a') && !char.IsLowSurrogate(character))
        {
            _erasable += character == T140Text.Backspace ? -1 : 1;
        }

        output.Append(character);
        _shown = (_shown.Last, character, clock.Now);
    }

    private sealed class Typist(TextSource source)
    {
        public TextSource Source => source;

        public ControlFilter Filter { get; } = new();

        public StringBuilder Waiting { get; } = new();

        public TimeSpan Since { get; set; }
    }
}
