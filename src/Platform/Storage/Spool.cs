using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dapper;

namespace Ng911.Platform.Storage;

/// <summary>
/// Writes that wait on disk for the database: a line of JSON each, with its statement and its values. The file is locked, so two
/// instances that share a data directory each get their own.
/// </summary>
internal sealed class Spool : IDisposable
{
    private const int MostInstances = 16;

    private readonly FileStream _file;
    private long _replayed;

    private Spool(FileStream file)
    {
        _file = file;

        // A crash may have left half a line, which must not swallow the next.
        _file.Seek(0, SeekOrigin.End);
        _file.Write(_file.Length > 0 ? "\n"u8 : []);
    }

    public bool IsEmpty => _file.Length == 0;

    /// <param name="onlyIfLeft">Opens only a file that an earlier run left writes in.</param>
    /// <returns>Null if there is none to open, or the disk cannot be used.</returns>
    public static Spool? Open(string path, bool onlyIfLeft)
    {
        var names = Enumerable.Range(1, MostInstances).Select(instance => instance == 1 ? path : $"{path}{instance}");
        foreach (var name in names.Where(name => !onlyIfLeft || new FileInfo(name) is { Exists: true, Length: > 0 }))
        {
            try
            {
                if (!File.Exists(name))
                {
                    Files.PrivateFile.Create(name).Dispose();
                }

                return new Spool(new FileStream(name, FileMode.Open, FileAccess.ReadWrite, FileShare.None));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It is another instance's.
            }
        }

        return null;
    }

    /// <returns>False, with none of them kept, if the disk is full.</returns>
    public bool TryAppend(IEnumerable<(string Sql, object? Values)> writes)
    {
        var lines = string.Concat(writes.Select(write => JsonSerializer.Serialize<object?[]>([write.Sql, write.Values]) + "\n"));
        var end = _file.Seek(0, SeekOrigin.End);
        try
        {
            RandomAccess.Write(_file.SafeFileHandle, System.Text.Encoding.UTF8.GetBytes(lines), end);
            RandomAccess.FlushToDisk(_file.SafeFileHandle);
            return true;
        }
        catch (IOException)
        {
            _file.SetLength(end);
            return false;
        }
    }

    /// <summary>Hands over the next few writes, and forgets them once <paramref name="store"/> has returned.</summary>
    public async Task ReplaySomeAsync(int most, Func<List<(string Sql, object? Values)>, Task> store)
    {
        _file.Position = _replayed;
        using var reader = new StreamReader(_file, leaveOpen: true);
        List<string> lines = [];
        while (lines.Count < most && await reader.ReadLineAsync() is { } line)
        {
            lines.Add(line);
        }

        await store([.. lines.SelectMany(Read)]);

        // The serializer writes ASCII only.
        _replayed += lines.Sum(line => line.Length + 1L);
        if (_replayed >= _file.Length)
        {
            _file.SetLength(_replayed = 0);
        }
    }

    public void Dispose() => _file.Dispose();

    private static (string, object?)[] Read(string line)
    {
        try
        {
            return JsonNode.Parse(line) is JsonArray and [{ } sql, var values] ? [((string)sql!, ParametersOf(values))] : [];
        }
        catch (JsonException)
        {
            return [];
        }
    }

    // The tables hold text and numbers only, so JSON loses nothing.
    private static object? ParametersOf(JsonNode? values) => values switch
    {
        JsonArray rows => (IEnumerable)rows.Select(ParametersOf).ToList(),
        JsonObject row => new DynamicParameters(row.ToDictionary(pair => pair.Key, pair => pair.Value?.GetValueKind() switch
        {
            null => null,
            JsonValueKind.Number => pair.Value.AsValue().TryGetValue(out long whole) ? whole : (object)(double)pair.Value,
            JsonValueKind.True or JsonValueKind.False => (bool)pair.Value,
            _ => pair.Value.ToString(),
        })),
        _ => null,
    };
}
