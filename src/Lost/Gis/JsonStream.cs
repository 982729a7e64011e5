using System.Text.Json;

namespace Ng911.Lost.Gis;

/// <summary>
/// Reads JSON a token or a value at a time, holding no more of it than that. Faults throw <see cref="JsonException"/>.
/// </summary>
internal sealed class JsonStream(Stream utf8) : IDisposable
{
    public static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private static readonly JsonReaderOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,

        // One feature on each line, as ogr2ogr's GeoJSONSeq writes them.
        AllowMultipleValues = true,
    };

    private byte[] _buffer = new byte[1 << 16];
    private (int Start, int End) _unread;
    private JsonReaderState _state = new(Syntax);
    private bool _isAtEnd;

    private enum Depth
    {
        Token,
        Skip,
        Parse,
    }

    /// <summary>The name of the member that was read last.</summary>
    public string Name { get; private set; } = "";

    /// <summary>The next token; <see cref="JsonTokenType.None"/> at the end of the file.</summary>
    public JsonTokenType Next() => Advance(Depth.Token, out _);

    /// <summary>Passes the next value. False, having passed the bracket, if its array has ended.</summary>
    public bool Skip() => Advance(Depth.Skip, out _) != JsonTokenType.EndArray;

    /// <summary>The next value. False, having passed the bracket, if its array has ended.</summary>
    public bool Parse(out JsonElement value) => Advance(Depth.Parse, out value) != JsonTokenType.EndArray;

    public void Dispose() => utf8.Dispose();

    private JsonTokenType Advance(Depth depth, out JsonElement value)
    {
        for (value = default; ; Fill())
        {
            var reader = new Utf8JsonReader(_buffer.AsSpan(_unread.Start.._unread.End), _isAtEnd, _state);
            if (!reader.Read())
            {
                if (_isAtEnd)
                {
                    return JsonTokenType.None;
                }

                continue;
            }

            var token = reader.TokenType;
            JsonElement? parsed = null;
            Name = token == JsonTokenType.PropertyName ? System.Text.Encoding.UTF8.GetString(reader.ValueSpan).Trim() : Name;
            if (depth == Depth.Token || token == JsonTokenType.EndArray
                || (depth == Depth.Skip ? reader.TrySkip() : JsonElement.TryParseValue(ref reader, out parsed)))
            {
                (value, _state) = (parsed ?? default, reader.CurrentState);
                _unread.Start += (int)reader.BytesConsumed;
                return token;
            }
        }
    }

    private void Fill()
    {
        var kept = _buffer.AsSpan(_unread.Start.._unread.End);
        _buffer = _isAtEnd ? throw new JsonException("The file ends in the middle of a value.")
            : kept.Length > _buffer.Length / 2 ? new byte[_buffer.Length * 2]
            : _buffer;
        kept.CopyTo(_buffer);
        var room = _buffer.AsSpan(kept.Length);
        var count = utf8.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);

        // RFC 8142 puts a record separator before each feature, and old DOS tools end a file with Ctrl-Z.
        foreach (var filler in "\x1e\x1a\0"u8)
        {
            room[..count].Replace(filler, (byte)' ');
        }

        (_unread, _isAtEnd) = ((0, kept.Length + count), count < room.Length);
    }
}
