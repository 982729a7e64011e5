using System.Globalization;

namespace Ng911.Psapd.Msrp;

/// <summary>Joins the chunks of one MSRP message, which may come in any order and may overlap (RFC 4975 §7.3.1).</summary>
internal sealed class Chunks
{
    public const int LongestMessage = 10_000_000;

    private const int MostChunks = 20_000;

    private readonly List<(int Offset, byte[] Bytes)> _chunks = [];
    private int? _length;

    public string? ContentType { get; private set; }

    /// <summary>The bytes held.</summary>
    public int Size { get; private set; }

    /// <returns>The status to refuse the chunk with, or null.</returns>
    public string? Add(MsrpFrame chunk)
    {
        var body = chunk.Body ?? [];
        var range = (chunk["Byte-Range"] ?? "1-*/*").Split('-', '/');
        if (range.Length != 3 || !long.TryParse(range[0], CultureInfo.InvariantCulture, out var start) || start < 1)
        {
            return "400 The Byte-Range cannot be read";
        }

        var total = long.TryParse(range[2], CultureInfo.InvariantCulture, out var stated) ? stated : 0;
        if (Math.Max(start - 1, Size) > LongestMessage - body.Length || total > LongestMessage || _chunks.Count >= MostChunks)
        {
            return "413 The message is too large";
        }

        _chunks.Add(((int)start - 1, body));
        Size += body.Length;
        ContentType ??= chunk["Content-Type"];
        _length = chunk.Flag == '$' ? (int)start - 1 + body.Length : _length;
        return null;
    }

    /// <summary>Null while any part is missing.</summary>
    public byte[]? Whole() => _length is { } length && Size >= length && Reach() >= length ? Join(length) : null;

    /// <summary>The bytes before the first that is missing.</summary>
    public byte[] Start() => Join(Reach());

    private int Reach() => _chunks.OrderBy(chunk => chunk.Offset)
        .Aggregate(0, (covered, next) => next.Offset > covered ? covered : Math.Max(covered, next.Offset + next.Bytes.Length));

    private byte[] Join(int length)
    {
        var whole = new byte[length];
        foreach (var (offset, bytes) in _chunks.Where(chunk => chunk.Offset < length))
        {
            bytes.AsSpan(0, Math.Min(bytes.Length, length - offset)).CopyTo(whole.AsSpan(offset));
        }

        return whole;
    }
}
