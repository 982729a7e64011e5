using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Ng911.Location;
using Ng911.Platform;

namespace Ng911.Rescue.Aprs;

/// <summary>The data that may stand anywhere in a position's comment.</summary>
internal static partial class CommentFields
{
    /// <summary>Moves the fields out of the comment and into the fix.</summary>
    public static Fix Apply(Fix fix)
    {
        // Base-91 telemetry (APRS 1.2) can spell a !DAO! by chance, so it goes first.
        fix = fix with { Comment = Telemetry().Replace(fix.Comment, "", 1) };
        if (Altitude().Match(fix.Comment) is { Success: true } altitude)
        {
            var feet = int.Parse(altitude.Groups[1].Value, CultureInfo.InvariantCulture);
            fix = fix with { Feet = feet, Comment = fix.Comment.Remove(altitude.Index, altitude.Length) };
        }

        if (Dao().Match(fix.Comment) is { Success: true } dao)
        {
            var position = fix.IsCompressed || fix.Ambiguity > 0 ? fix.Position : Refined(fix.Position, dao.Value);
            fix = fix with { Position = position, Comment = fix.Comment.Remove(dao.Index, dao.Length) };
        }

        // APRS 1.2 gives trackers without Mic-E this way to raise the alarm.
        return fix with { Emergency = fix.Emergency || fix.Comment.StartsWith("!EMERGENCY!", StringComparison.Ordinal) };
    }

    /// <summary>Bytes as one line of text: UTF-8 if they are that, and Latin-1 if not.</summary>
    public static string Text(string field)
    {
        var bytes = Encoding.Latin1.GetBytes(field);
        var isUtf8 = field.All(letter => letter <= byte.MaxValue) && Utf8.IsValid(bytes);
        return Printable.Of(isUtf8 ? Encoding.UTF8.GetString(bytes) : field).Trim();
    }

    /// <summary>APRS 1.2: a further digit of the minutes after a capital datum letter, or 91ths after a small one.</summary>
    private static Position Refined(Position position, string dao)
    {
        double Further(double angle, char digit)
        {
            var hundredths = digit == ' ' ? 0 : char.IsAsciiLetterUpper(dao[1]) ? (digit - '0') / 10.0 : (digit - '!') / 91.0;
            return angle + Math.CopySign(hundredths / 6000, angle);
        }

        return new Position(Further(position.Latitude, dao[2]), Further(position.Longitude, dao[3]));
    }

    [GeneratedRegex(@"\|(?:[!-{]{2}){2,7}\|")]
    private static partial Regex Telemetry();

    [GeneratedRegex("/A=(-[0-9]{5}|[0-9]{6})")]
    private static partial Regex Altitude();

    // WGS 84 only. Accepting any datum letter would match many ordinary words between exclamation marks.
    [GeneratedRegex("!(?:W[0-9 ]{2}|w[ -{]{2})!")]
    private static partial Regex Dao();
}
