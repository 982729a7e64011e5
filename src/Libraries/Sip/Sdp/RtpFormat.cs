namespace Ng911.Sip;

/// <summary>A payload type with its <c>rtpmap</c> and <c>fmtp</c>.</summary>
public sealed record RtpFormat(int PayloadType, string Encoding, int ClockRate, int Channels = 1, string? Parameters = null)
{
    // RFC 3551 §6: these need no rtpmap.
    private static readonly RtpFormat[] Static = [new(0, "PCMU", 8000), new(8, "PCMA", 8000), new(9, "G722", 8000)];

    /// <summary>Whether this only accompanies a codec, and is of no use without one.</summary>
    internal bool IsCompanion => Is("telephone-event") || Is("red");

    public bool Is(string encoding) => Encoding.Equals(encoding, StringComparison.OrdinalIgnoreCase);

    /// <summary>The formats of a media line that we can parse, in its order of preference.</summary>
    internal static IEnumerable<RtpFormat> Of(MediaDescription media)
    {
        var (maps, parameters) = (ByPayloadType(media, "rtpmap"), ByPayloadType(media, "fmtp"));
        foreach (var format in media.Formats.Distinct())
        {
            if (!Syntax.TryNumber(format, out var type) || type > 127)
            {
                continue;
            }

            if (maps[format].FirstOrDefault()?.Split('/', StringSplitOptions.TrimEntries) is [var name, .. var numbers]
                && Mapped(type, name, numbers) is { } mapped)
            {
                yield return mapped with { Parameters = parameters[format].FirstOrDefault() };
            }
            else if (Array.Find(Static, known => known.PayloadType == type) is { } known)
            {
                yield return known;
            }
        }
    }

    internal bool IsSameCodec(RtpFormat other) => Is(other.Encoding) && ClockRate == other.ClockRate;

    internal IEnumerable<string> Attributes()
    {
        yield return $"rtpmap:{PayloadType} {Encoding}/{ClockRate}{(Channels > 1 ? $"/{Channels}" : "")}";
        if (Parameters is not null)
        {
            yield return $"fmtp:{PayloadType} {Parameters}";
        }
    }

    // Some equipment misspells a codec's name, omits the clock rate, or gives the sampling rate instead (RFC 3551 §4.5.2).
    private static RtpFormat? Mapped(int type, string name, string[] numbers)
    {
        var rate = numbers.Length > 0 && Syntax.TryNumber(numbers[0], out var given) ? given : 0;
        var channels = numbers.Length > 1 && Syntax.TryNumber(numbers[1], out var count) ? count : 1;
        return string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToUpperInvariant() switch
        {
            "PCMU" or "G711U" or "G711MU" or "ULAW" when type == 0 || rate is 0 or 8000 => new(type, "PCMU", 8000),
            "PCMA" or "G711A" or "ALAW" when type == 8 || rate is 0 or 8000 => new(type, "PCMA", 8000),
            "G711" => null,
            "G722" => new(type, "G722", 8000),
            "OPUS" => new(type, name, 48000, 2),
            "H264" or "VP8" => new(type, name.Replace(".", ""), 90000),
            "T140" => new(type, "t140", 1000),
            "TELEPHONEEVENT" when rate == 0 => new(type, "telephone-event", 8000),
            _ => rate > 0 ? new(type, name, rate, channels) : null,
        };
    }

    private static ILookup<string, string> ByPayloadType(MediaDescription media, string name) => media.Values(name)
        .Select(value => value.Split(' ', 2, StringSplitOptions.TrimEntries))
        .Where(halves => halves.Length == 2)
        .ToLookup(halves => halves[0], halves => halves[1]);
}
