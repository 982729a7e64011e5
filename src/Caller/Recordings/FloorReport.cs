using System.Text.Json;
using System.Text.Json.Serialization;
using Ng911.Indoor;

namespace Ng911.Caller.Recordings;

/// <summary>A tracker's findings, for a person or for a script.</summary>
public static class FloorReport
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerOptions.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static string Json(FloorTracker tracker)
    {
        var estimate = tracker.Estimate;
        var report = new
        {
            estimate.Floor,
            estimate.Label,
            Relative = estimate.IsRelative,
            HeightChange = Rounded(estimate.HeightChange),
            Uncertainty = Rounded(estimate.Uncertainty),
            estimate.Barometer,
            Segments = tracker.Segments.Select(segment => new
            {
                segment.Activity,
                Start = Rounded(segment.Start.TotalSeconds),
                End = Rounded(segment.End.TotalSeconds),
                Rise = Rounded(segment.Rise),
                segment.Floor,
            }),
        };
        return JsonSerializer.Serialize(report, Format);
    }

    public static string Text(FloorTracker tracker) =>
        string.Join(Environment.NewLine, [.. tracker.Segments.Select(Line), Summary(tracker.Estimate)]);

    internal static string Name(Activity activity) => activity.ToString().ToLowerInvariant();

    internal static string Summary(FloorEstimate estimate)
    {
        var height = $"{estimate.HeightChange:+0.0;-0.0;0} m, ±{estimate.Uncertainty:0.0} m";
        var floor = estimate.IsRelative
            ? $"Relative estimate: {estimate.Floor - Building.DefaultEntryFloor:+0;-0;0} floors from an unknown start ({height})."
            : $"Estimated floor: {estimate.Label} ({height}).";
        return estimate.Barometer switch
        {
            BarometerVerdict.Agrees => $"{floor} The barometer agrees.",
            BarometerVerdict.SetAside => $"{floor} The barometer disagrees, and was set aside.",
            _ => floor,
        };
    }

    private static string Line(Segment segment)
    {
        var rise = segment.Rise == 0 ? "" : $"{segment.Rise:+0.0;-0.0} m";
        return $"{segment.Start.TotalSeconds,7:0.0} to {segment.End.TotalSeconds,6:0.0} s  {Name(segment.Activity),-9} {rise,8}"
            + $"  floor {segment.Floor}";
    }

    private static double Rounded(double value) => Math.Round(value, 2);
}
