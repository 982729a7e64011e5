using System.Globalization;
using System.Text.Json;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Rescue.Beacons.Detections;

/// <summary>A detection's values, by the names in <see cref="Column"/>. An empty or missing one is null.</summary>
internal interface IRow
{
    string? Text(string[] column);

    double? Number(string[] column);

    InputException Fault(string problem);
}

internal sealed class CsvRow(TableRow row, Func<string[], int> indexOf) : IRow
{
    public static List<IRow> AllIn(string name, string text)
    {
        var table = Table.Parse(name, text, Column.Time);
        Dictionary<string[], int> indexes = [];
        int IndexOf(string[] column) => indexes.TryGetValue(column, out var at) ? at : indexes[column] = table.IndexOf(column);
        return [.. table.Rows.Select(each => new CsvRow(each, IndexOf))];
    }

    public string? Text(string[] column) => row[indexOf(column)];

    // Only a bias runs to thousands. Beside decimal commas, a point may mark them.
    public double? Number(string[] column) => row.Number(
        indexOf(column), mayBeThousands: column == Column.Bias && $"{Text(column)}{Text(Column.Latitude)}".Contains(','));

    public InputException Fault(string problem) => row.Fault(problem);
}

internal sealed class JsonRow : IRow
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _place;

    private JsonRow(string place, JsonElement detection)
    {
        _place = place;
        Add("", detection.ValueKind == JsonValueKind.Object ? detection : throw Fault("it is not an object."));
    }

    /// <summary>Reads an array, an object with an array named <c>detections</c>, or a single detection.</summary>
    public static List<IRow> AllIn(string name, string text)
    {
        try
        {
            var lenient = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using var document = JsonDocument.Parse(text, lenient);
            return [.. Items(document.RootElement).Select((item, index) => new JsonRow($"{name}, detection {index + 1}", item))];
        }
        catch (JsonException error)
        {
            throw new InputException(UserFile.Describe(name, error), error);
        }
        catch (InvalidOperationException error)
        {
            // An escape that is half a surrogate pair parses, and fails only when it is read.
            throw new InputException($"{name} is not valid JSON: {error.Message}", error);
        }
    }

    public string? Text(string[] column) => column.Select(_values.GetValueOrDefault).FirstOrDefault(value => value is not null);

    public double? Number(string[] column) => Text(column) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var read) && double.IsFinite(read) ? read
        : throw Fault($"{column[0]} \"{text}\" is not a number.");

    public InputException Fault(string problem) => new($"{_place}: {problem}");

    private static List<JsonElement> Items(JsonElement root) => root.ValueKind switch
    {
        JsonValueKind.Array => [.. root.EnumerateArray()],
        JsonValueKind.Object when root.EnumerateObject().Where(IsList).ToList() is [var list, ..] => Items(list.Value),
        _ => [root],
    };

    private static bool IsList(JsonProperty member) => member.Name.Equals("detections", StringComparison.OrdinalIgnoreCase);

    // "mirror": { "lat": 1 } is read as mirrorLat.
    private void Add(string prefix, JsonElement values)
    {
        foreach (var member in values.EnumerateObject())
        {
            var name = prefix + string.Concat(member.Name.Where(char.IsLetterOrDigit));
            if (member.Value.ValueKind == JsonValueKind.Object)
            {
                Add(name, member.Value);
            }
            else if (Printable.Of(member.Value.ToString()).Trim() is { Length: > 0 } text)
            {
                _values[name] = text;
            }
        }
    }
}
