using System.Text;
using System.Text.Unicode;

namespace Ng911.Sip;

/// <summary>
/// One header field. It keeps the bytes that it arrived as, so that it is forwarded unchanged, and decodes them on demand.
/// </summary>
public sealed class Header
{
    private readonly int _valueStart;
    private string? _value;

    /// <summary>A new field. Line breaks in the value become spaces, so no text can start a field of its own.</summary>
    public Header(string name, string value)
    {
        if (!Syntax.IsToken(name))
        {
            throw new ArgumentException($"\"{name}\" is not a header name.", nameof(name));
        }

        Name = HeaderNames.Canonical(name);
        _value = Syntax.OneLine(value).Trim();
        var line = new byte[name.Length + 2 + Encoding.UTF8.GetByteCount(_value)];
        Utf8.TryWrite(line, $"{name}: {_value}", out _);
        (Line, _valueStart) = (line, name.Length + 1);
    }

    internal Header(string name, ReadOnlyMemory<byte> line, int valueStart) =>
        (Name, Line, _valueStart) = (name, line, valueStart);

    /// <summary>The long form of the name, whichever form was written.</summary>
    public string Name { get; }

    /// <summary>The value, unfolded and trimmed. Bytes that are not UTF-8 read as Latin-1, which older switches send.</summary>
    public string Value => _value ??= Decode(Line.Span[_valueStart..]);

    /// <summary>The whole field, without its last line break.</summary>
    internal ReadOnlyMemory<byte> Line { get; }

    public bool Is(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    public override string ToString() => $"{Name}: {Value}";

    internal Header WithLongName() => _valueStart > Name.Length
        ? this
        : new Header(Name, (byte[])[.. Encoding.ASCII.GetBytes(Name + ":"), .. Line.Span[_valueStart..]], Name.Length + 1);

    /// <summary>The field without the first of its comma-separated values, or null if that was the only one.</summary>
    internal Header? WithoutFirstValue()
    {
        var value = Line.Span[_valueStart..];
        var comma = value.Contains((byte)',') ? Syntax.IndexOfBare(Encoding.Latin1.GetString(value), ',') : -1;
        if (comma < 0 || value[(comma + 1)..].Trim(" \t\r\n,"u8).IsEmpty)
        {
            return null;
        }

        byte[] line = [.. Line.Span[.._valueStart], (byte)' ', .. value[(comma + 1)..].TrimStart(" \t\r\n,"u8)];
        return new Header(Name, line, _valueStart);
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes.Trim(" \t\r\n"u8);
        var text = (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
        return text.Contains('\n') ? string.Join(' ', text.Split('\n', StringSplitOptions.TrimEntries)) : text;
    }
}
