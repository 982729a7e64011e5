using System.Globalization;
using System.Text.RegularExpressions;

namespace Ng911.Platform.Files;

/// <summary>One row of a <see cref="Table"/>, its cells trimmed.</summary>
public sealed partial class TableRow
{
    private readonly Table _table;
    private readonly string[] _cells;

    internal TableRow(Table table, int line, string[] cells)
    {
        (_table, Line, _cells) = (table, line, cells);
        if (cells.Skip(table.Columns.Count).Any(cell => cell.Length > 0))
        {
            throw Fault($"it has {cells.Length} cells under {table.Columns.Count} columns; "
                + "put quotes around a value that holds the delimiter.");
        }

        // A quote that is never closed swallows the rows below it into one cell.
        var delimitersInARow = Math.Max(2, table.Columns.Count - 1);
        if (cells.Any(cell => cell.Contains('\n') && cell.Count(IsDelimiter) >= delimitersInARow))
        {
            throw Fault("a quoted value runs on into the rows below; close its quote.");
        }
    }

    public int Line { get; }

    internal bool IsBlank => _cells.All(cell => cell.Length == 0);

    internal bool RepeatsHeader => _cells.SequenceEqual(_table.Columns);

    /// <summary>The cell's text on one line; null when it is empty or the column is absent.</summary>
    public string? this[int column] =>
        column >= 0 && column < _cells.Length && _cells[column].Length > 0
            ? Printable.Of(_cells[column].ReplaceLineEndings(" "))
            : null;

    /// <summary>A number with a decimal point or comma; null when the cell is empty or says that there is no value.</summary>
    /// <param name="mayBeThousands">Whether 1,234 could mean over a thousand here, which makes it ambiguous.</param>
    /// <exception cref="InputException">The cell holds something else.</exception>
    public double? Number(int column, bool mayBeThousands)
    {
        if (this[column] is not { } text || text.ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NULL" or "-")
        {
            return null;
        }

        if (mayBeThousands && Grouped().IsMatch(text))
        {
            throw Fault($"{_table.Columns[column]} \"{text}\" can be read two ways; "
                + "write it without a thousands separator or a third decimal.");
        }

        var plain = text.Replace(',', '.').Replace('\u2212', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw Fault($"{_table.Columns[column]} \"{text}\" is not a number.");
    }

    public string Describe(string problem) => $"{_table.Path}, line {Line}: {problem}";

    public InputException Fault(string problem) => new(Describe(problem));

    private static bool IsDelimiter(char letter) => letter is ',' or ';' or '\t' or '|';

    [GeneratedRegex("^[+-]?[1-9][0-9]{0,2}[.,](?!000)[0-9]{3}$|^[+-]?[1-9][0-9]{0,2},000$")]
    private static partial Regex Grouped();
}
