using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Intake;

/// <summary>Reads the dates of NENA's fields as GIS tools write them.</summary>
internal static partial class Dates
{
    /// <exception cref="FeatureException">A date cannot be read.</exception>
    public static Period PeriodOf(Feature feature)
    {
        long? Milliseconds(string name) => feature[name] is not { } text ? null
            : Read(text)?.ToUnixTimeMilliseconds() ?? throw new FeatureException(
                Flaw.Field,
                $"has the {name} \"{text}\", which is not a date with one meaning; write it like \"2030-01-31T00:00:00Z\".");

        var period = Period.Of(Milliseconds("Effective"), Milliseconds("Expire"));
        if (period.Expire <= period.Effective)
        {
            feature.Warn(Flaw.Field, "has an Expire that is not after its Effective, so it is never in force.");
        }

        return period;
    }

    /// <summary>Null for an ambiguous date, such as 01/02/2030. ArcGIS writes milliseconds since 1970.</summary>
    public static DateTimeOffset? Read(string? text) => text switch
    {
        { Length: >= 12 and <= 14 } when long.TryParse(text, CultureInfo.InvariantCulture, out var milliseconds) =>
            DateTimeOffset.FromUnixTimeMilliseconds(milliseconds),
        not null when YearFirstOrNamedMonth().IsMatch(text)
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) => time,
        _ => null,
    };

    [GeneratedRegex("^[0-9]{4}[-/][0-9]{1,2}[-/][0-9]|[0-9][ -][A-Za-z]{3,9}[ -][0-9]{4}|^[A-Za-z]{3,9} [0-9]{1,2},? [0-9]{4}")]
    private static partial Regex YearFirstOrNamedMonth();
}
