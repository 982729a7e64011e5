using Ng911.Platform.Configuration;

namespace Ng911.Esrp;

/// <param name="TimeZone">The time zone of the times of day in rules.</param>
internal sealed record EsrpOptions(TimeZoneInfo? TimeZone)
{
    public static EsrpOptions Read(Settings settings) => new(settings.Optional("TimeZone", ValueForms.Of(
        text => TimeZoneInfo.TryFindSystemTimeZoneById(text, out var zone) ? zone : null,
        "a time zone, such as \"America/New_York\"")));
}
