namespace Ng911.Sip;

/// <summary>A payload type with its <c>rtpmap</c> and <c>fmtp</c>.</summary>
public sealed record RtpFormat(int PayloadType, string Encoding, int ClockRate, int Channels = 1, string? Parameters = null)
{
    // RFC 3551 §6: these need no rtpmap.
    private static readonly RtpFormat[] Static = [new(0, "PCMU", 8000), new(8, "PCMA", 8000), new(9, "G722", 8000)];

    /// <summary>Whether this only accompanies a codec, and is of no use without one.</summary>
    internal bool IsCompanion => Is("telephone-event") || Is("red");

    public bool Is(string encoding) => Encoding.Equals(encoding, StringComparison.OrdinalIgnoreCase);

    /// <summary>The formats of a media line that can be made out, in its order of preference.</summary>
    internal static IEnumerable<RtpFormat> Of(MediaDescription media)
    {
        var (maps, parameters) = (ByPayloadType(media, "rtpmap"), ByPayloadType(media, "fmtp"));
        foreach (var format in media.Formats.Distinct())
        {
            if (!Syntax.TryNumber(format, out var type) || type > 127)
            {
                continue;
            }

            if (maps[format].FirstOrDefault()?.Split('/') is [var name, var rate, .. var rest]
                && Syntax.TryNumber(rate, out var clockRate))
            {
                var channels = rest.Length > 0 && Syntax.TryNumber(rest[0], out var count) ? count : 1;
                yield return new RtpFormat(type, name, clockRate, channels, parameters[format].FirstOrDefault());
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

    private static ILookup<string, string> ByPayloadType(MediaDescription media, string name) => media.Values(name)
        .Select(value => value.Split(' ', 2, StringSplitOptions.TrimEntries))
        .Where(halves => halves.Length == 2)
        .ToLookup(halves => halves[0], halves => halves[1]);
}
