using CsvHelper;

namespace Ng911.Platform.Files;

/// <summary>
/// A CSV file as a spreadsheet saves it: any usual delimiter, title rows above the header, blank rows, any header case.
/// </summary>
public sealed class Table
{
    private const int RowsSearchedForHeader = 50;
    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    private readonly string _text;
    private readonly char _delimiter;
    private readonly int _headerLine;

    private Table(string path, string text, char delimiter, int headerLine, string[] header)
    {
        (Path, _text, _delimiter, _headerLine) = (path, text, delimiter, headerLine);
        Columns = [.. header.Select(Clean)];
    }

    public string Path { get; }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>The lines below the header, which is the number of rows unless some are blank or span lines.</summary>
    public int LineCount => Math.Max(0, _text.AsSpan().TrimEnd().Count('\n') + 1 - _headerLine);

    /// <summary>The rows below the header that hold anything. Reading them may throw <see cref="InputException"/>.</summary>
    public IEnumerable<TableRow> Rows => Records(_text, _delimiter)
        .Where(record => record.Line > _headerLine)
        .Select(record => new TableRow(this, record.Line, [.. record.Cells.Select(Clean)]))
        .Where(row => !row.IsBlank && !row.RepeatsHeader);

    /// <summary>Opens a file whose header is the first row with a cell named <paramref name="keyColumn"/>.</summary>
    /// <exception cref="InputException">No row is such a header, or a column stands twice.</exception>
    public static Table Open(string path, string keyColumn, Action<string>? warn = null) => Open(path, [keyColumn], warn);

    /// <summary>The same, for a key column that goes by several names.</summary>
    public static Table Open(string path, IReadOnlyList<string> keyColumn, Action<string>? warn = null) =>
        Parse(path, UserFile.ReadText(path, warn), keyColumn);

    /// <summary>The same, for text that is already read; <paramref name="path"/> is for messages.</summary>
    public static Table Parse(string path, string text, IReadOnlyList<string> keyColumn)
    {
        var headers =
            from delimiter in Delimiters
            from record in Records(text, delimiter).Take(RowsSearchedForHeader)
            where record.Cells.Select(Key).Intersect(keyColumn.Select(Key)).Any()
            orderby record.Line, record.Cells.Length descending
            select new Table(path, text, delimiter, record.Line, record.Cells);
        var table = headers.FirstOrDefault()
            ?? throw new InputException(
                $"{path} has no header row with a column named {keyColumn[0]}; rename that column, "
                + "or add a header above the data.");
        var twice = table.Columns.GroupBy(Key).FirstOrDefault(group => group.Key.Length > 0 && group.Count() > 1);
        return twice is null
            ? table
            : throw new InputException($"{path}, line {table._headerLine}: the column {twice.First()} stands twice; keep one.");
    }

    /// <summary>
    /// The index of the first of these columns that the file has, or -1. Case, spaces and punctuation do not count.
    /// </summary>
    public int IndexOf(params string[] names) =>
        names.Select(name => Columns.Select(Key).ToList().IndexOf(Key(name))).FirstOrDefault(index => index >= 0, -1);

    private static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    // Spreadsheets keep a number as text by writing ="0123" or '0123, and pasted cells bring invisible characters.
    private static string Clean(string cell)
    {
        var text = cell.Replace('\u00A0', ' ').Trim()
            .Trim('\uFEFF', '\u200B', '\u200E', '\u200F', '\u202A', '\u202C', '\u202D').Trim();
        return text switch
        {
            ['=', '"', .. var inner, '"'] => inner,
            ['\'', '+' or '-' or (>= '0' and <= '9'), ..] => text[1..],
            _ => text,
        };
    }

    private static IEnumerable<(int Line, string[] Cells)> Records(string text, char delimiter)
    {
        var format = new CsvReaderOptions
        {
            Separator = delimiter,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
        };
        using var reader = CsvReader.FromText(text, format);
        while (reader.Read())
        {
            yield return ((int)reader.LineNumber, [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetString)]);
        }
    }
}
