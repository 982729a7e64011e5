using System.Text;

namespace Ng911.Media;

/// <summary>Real-time text as lines of time, speaker and words, with the corrections that each speaker made applied.</summary>
internal sealed class TranscriptTrack(string path, MediaClock clock)
    : Track(path, MediaKind.Text, maxBufferedBytes: 1 << 20, clock)
{
    public const string Extension = ".txt";

    // Stands for a backspace over text that is already in the file.
    private const char Erased = '⌫';
    private const int MaxLineLength = 1000;

    // A line is in memory until it is written, so these bound what a crash can lose.
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan BreakAtWord = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan BreakAnywhere = TimeSpan.FromSeconds(12);

    private readonly Dictionary<(TextSource, string?), Line> _lines = [];

    // The lines that have text, in the order they were begun.
    private readonly List<Line> _open = [];

    public void Add(TextSource source, string? onlyTo, string text)
    {
        var speaker = (source.Label ?? "System") + (onlyTo is null ? "" : $" (to {T140Text.Printable(onlyTo)})");
        if (!_lines.TryGetValue((source, onlyTo), out var line))
        {
            line = new Line(speaker);
            _lines.Add((source, onlyTo), line);
        }

        foreach (var character in line.Filter.Apply(text))
        {
            if (T140Text.EndsLine(character))
            {
                Write(line);
            }
            else if (character is not ('\r' or '\a' or T140Text.KeepAlive))
            {
                Type(line, character);
            }
        }
    }

    public void WriteIdleLines()
    {
        // Writing a line also writes all older ones, so only the newest idle line has to be found.
        for (var index = _open.Count - 1; index >= 0; index--)
        {
            var line = _open[index];
            var limit = line.Text is [.., ' '] ? BreakAtWord : BreakAnywhere;
            if (Clock.Now - line.TypedAt >= Pause || Clock.Now - line.BegunAt >= limit)
            {
                Write(line);
                return;
            }
        }
    }

    public void WriteAllLines()
    {
        if (_open is [.., var newest])
        {
            Write(newest);
        }
    }

    private void Type(Line line, char character)
    {
        if (line.Text.Length >= MaxLineLength && !char.IsLowSurrogate(character))
        {
            Write(line);
        }

        if (!_open.Contains(line))
        {
            line.Time = Clock.UtcNow;
            line.BegunAt = Clock.Now;
            _open.Add(line);
        }

        line.TypedAt = Clock.Now;
        if (character == T140Text.Backspace && line.Text is [.., not Erased and var last])
        {
            line.Text.Length -= char.IsLowSurrogate(last) && line.Text.Length > 1 ? 2 : 1;
        }
        else
        {
            line.Text.Append(character == T140Text.Backspace ? Erased : character);
        }
    }

    /// <summary>Writes a line, after any that were begun before it, so that the file stays in order of time.</summary>
    private void Write(Line line)
    {
        var count = _open.IndexOf(line) + 1;
        foreach (var done in _open.Take(count).Where(each => each.Text.Length > 0))
        {
            var entry = $"{done.Time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.fff'Z'} {done.Speaker}: {done.Text}\n";
            Buffer(Encoding.UTF8.GetBytes(entry));
            done.Text.Clear();
        }

        _open.RemoveRange(0, count);
    }

    private sealed class Line(string speaker)
    {
        public string Speaker => speaker;

        public ControlFilter Filter { get; } = new();

        public StringBuilder Text { get; } = new();

        public DateTimeOffset Time { get; set; }

        public TimeSpan BegunAt { get; set; }

        public TimeSpan TypedAt { get; set; }
    }
}
