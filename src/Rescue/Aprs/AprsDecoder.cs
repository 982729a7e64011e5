using Ng911.Location;

namespace Ng911.Rescue.Aprs;

/// <summary>Finds the positions in a packet.</summary>
internal static class AprsDecoder
{
    private const int NameLength = 9;
    private const int MaxNesting = 3;

    // APRS 1.2: the stamp of an object that never moves or expires.
    private const string Permanent = "111111z";

    /// <param name="localZone">The zone of local timestamps. Without it, the time of receipt is used in their place.</param>
    public static ReportResult Decode(AprsPacket packet, DateTimeOffset received, TimeZoneInfo? localZone = null)
    {
        // APRS 1.0.1 ch. 17: a gateway wraps a third party's whole packet in one of its own.
        for (var depth = 1; packet.Information.StartsWith('}'); depth++)
        {
            if (depth > MaxNesting || AprsPacket.Parse(packet.Information[1..]).Packet is not { } inner)
            {
                return new(null, "The third-party header is malformed or nested too deeply");
            }

            packet = inner;
        }

        var station = new Heading(packet.Source, packet.Source, AprsSubject.Station, received, localZone);
        return packet.Information switch
        {
            // An Ultimeter weather station, despite the first character.
            ['!', '!', ..] => default,
            ['!' or '=', .. var text] => Report(station, ReadFix(text)),
            ['/' or '@', .. var text] => Stamped(station, text),
            ['`' or '\'' or '\x1c' or '\x1d', .. var text] => Report(station, MicEFormat.Read(packet.Destination, text)),
            [';', .. var text] => Object(station, text),
            [')', .. var text] => Item(station, text),
            _ => default,
        };
    }

    // APRS 1.0.1 ch. 11
    private static ReportResult Object(Heading station, string text) =>
        text.Length > NameLength && text[NameLength] is '*' or '_' && CommentFields.Text(text[..NameLength]) is [_, ..] name
            ? Stamped(station.Of(AprsSubject.Object, name, text[NameLength]), text[(NameLength + 1)..])
            : new(null, "The object has no name of nine characters followed by * or _");

    private static ReportResult Item(Heading station, string text) =>
        text.IndexOfAny(['!', '_']) is >= 3 and <= NameLength and var end && CommentFields.Text(text[..end]) is [_, ..] name
            ? Report(station.Of(AprsSubject.Item, name, text[end]), ReadFix(text[(end + 1)..]))
            : new(null, "The item has no name of three to nine characters followed by ! or _");

    private static ReportResult Stamped(Heading heading, string text) => AprsTime.Begins(text)
        ? Report(heading, ReadFix(text[AprsTime.Length..]), text[..AprsTime.Length])
        : new(null, "The timestamp is not six digits and a letter");

    private static FixResult ReadFix(string text) =>
        text is [>= '0' and <= '9', ..] ? PlainFormat.Read(text) : CompressedFormat.Read(text);

    private static ReportResult Report(Heading heading, FixResult read, string? stamp = null)
    {
        if (read.Fix is null || IsNowhere(read.Fix.Position))
        {
            return new(null, read.Fault);
        }

        var fix = CommentFields.Apply(read.Fix);
        if (!fix.Position.IsValid)
        {
            return new(null, "The position is out of range");
        }

        var time = stamp is null || (stamp == Permanent && heading.Subject == AprsSubject.Object)
            ? null
            : AprsTime.Read(stamp, heading.Received, heading.LocalZone);
        var main = new AprsPoint(time ?? heading.Received, fix.Position, fix.AccuracyMetres);

        // Deltas count seconds, so they mean something only beside a stamp that has seconds.
        var (recovered, comment) = time is not null && stamp is [.., 'h']
            ? Piggyback.Read(main, fix.Comment)
            : ([], fix.Comment);
        return new(new AprsReport(heading.Name, heading.Sender, heading.Subject, [.. recovered, main])
        {
            Timestamped = time is not null,
            Killed = heading.Killed,
            Emergency = fix.Emergency,
            Symbol = fix.Symbol,
            CourseDegrees = fix.IsWeather ? null : fix.Course,
            MetresPerSecond = fix.IsWeather ? null : fix.Knots * Fix.MetresPerSecondPerKnot,
            ElevationMetres = fix.Feet * Fix.MetresPerFoot,
            Comment = CommentFields.Text(comment),
        });
    }

    /// <summary>APRS 1.0.1 ch. 6: a tracker without a fix reports 0° N, 0° W.</summary>
    private static bool IsNowhere(Position position) => position is { Latitude: 0, Longitude: 0 };

    private sealed record Heading(
        string Name, string Sender, AprsSubject Subject, DateTimeOffset Received, TimeZoneInfo? LocalZone, bool Killed = false)
    {
        public Heading Of(AprsSubject subject, string name, char state) =>
            this with { Subject = subject, Name = name, Killed = state == '_' };
    }
}
