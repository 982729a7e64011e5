using System.Numerics;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Caller.Recordings;

/// <summary>A CSV file of timed readings, whichever app wrote it.</summary>
internal sealed class SensorTable
{
    // Seconds. Phones deliver a reading slightly out of turn now and then; the tracker drops it.
    private const double Jitter = 0.1;
    private const double Restart = 0.5;
    private const double LatestTime = 1e10;
    private const double GreatestReading = 1e4;

    private static readonly string[] TimeColumns = ["sec", "Time (s)", "seconds_elapsed"];

    private readonly Table _table;
    private readonly Action<string> _warn;

    public SensorTable(string path, Action<string> warn) => (_table, _warn) = (Table.Open(path, TimeColumns, warn), warn);

    public string Path => _table.Path;

    public int IndexOf(params string[] names) => _table.IndexOf(names);

    /// <summary>The first of these columns that the file has; the first name is the one that the error asks for.</summary>
    public int Require(params string[] names) => IndexOf(names) is >= 0 and var index
        ? index
        : throw new InputException($"{Path} has no column named {names[0]}; it has {string.Join(", ", _table.Columns)}.");

    /// <summary>The three axes, under Sensor Logger's bare names or under either of phyphox's.</summary>
    public int[] Axes(string quantity, string unit) =>
    [
        .. "xyz".Select(axis => IndexOf("Time (s)") < 0
            ? Require($"{axis}")
            : Require($"{quantity} {axis} ({unit})", $"{axis} ({unit})", $"{axis}")),
    ];

    public double Number(TableRow row, int column, double greatest = GreatestReading) =>
        row.Number(column, mayBeThousands: false) switch
        {
            null => throw row.Fault($"{_table.Columns[column]} has no value; fill it in or delete the row."),
            { } number when Math.Abs(number) <= greatest => number,
            _ => throw row.Fault($"{_table.Columns[column]} \"{row[column]}\" is out of range."),
        };

    public Vector3 Vector(TableRow row, ReadOnlySpan<int> axes) =>
        new((float)Number(row, axes[0]), (float)Number(row, axes[1]), (float)Number(row, axes[2]));

    /// <summary>Reads every row. Recordings joined end to end, each with its own clock, are put on one.</summary>
    public List<T> Read<T>(Func<TimeSpan, TableRow, T> read)
    {
        var column = Require(TimeColumns);
        List<T> readings = [];
        var (first, latest, offset) = (0.0, 0.0, 0.0);
        foreach (var row in WholeRows())
        {
            var seconds = Number(row, column, LatestTime);
            if (readings.Count == 0)
            {
                first = seconds;
            }
            else if (seconds < latest - Jitter)
            {
                offset += Math.Abs(seconds - first) < Restart
                    ? latest - seconds
                    : throw row.Fault($"{_table.Columns[column]} goes back from {latest} to {seconds}; put the rows in order.");
                _warn(row.Describe("the clock starts again; what follows is taken to come straight after."));
            }

            latest = seconds;
            readings.Add(read(TimeSpan.FromSeconds(seconds + offset), row));
        }

        return readings;
    }

    // An app that is stopped while it writes leaves half a row at the end.
    private IEnumerable<TableRow> WholeRows()
    {
        var (held, last) = ((TableRow?)null, _table.Columns.ToList().FindLastIndex(name => name.Length > 0));
        var isLastUsed = false;
        foreach (var row in _table.Rows.Where(row => !"start".Equals(row[0], StringComparison.OrdinalIgnoreCase)))
        {
            if (held is not null)
            {
                isLastUsed = held[last] is not null;
                yield return held;
            }

            held = row;
        }

        if (held is not null && isLastUsed && held[last] is null)
        {
            _warn(held.Describe("the last row is cut short, and was left out."));
        }
        else if (held is not null)
        {
            yield return held;
        }
    }
}
