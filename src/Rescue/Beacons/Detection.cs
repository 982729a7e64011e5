using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using Ng911.Location;

namespace Ng911.Rescue.Beacons;

/// <summary>One Doppler curve, or one 406 MHz burst, that a ground station found. It needs a position or a message.</summary>
internal sealed record Detection
{
    public required DateTimeOffset Time { get; init; }

    public string? Satellite { get; init; }

    /// <summary>The station's name for the pass, such as an orbit number.</summary>
    public string? Pass { get; init; }

    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    /// <summary>A Doppler curve fits a place on each side of the satellite's track equally well; this is the other.</summary>
    public double? MirrorLatitude { get; init; }

    public double? MirrorLongitude { get; init; }

    /// <summary>The chance that the first position, and not its mirror, is the true one.</summary>
    public double Probability { get; init; } = 0.5;

    /// <summary>How far the transmitter is from its nominal frequency.</summary>
    public double? BiasHz { get; init; }

    /// <summary>The standard deviation of the curve's residuals: the paper's STD.</summary>
    public double? StdHz { get; init; }

    /// <summary>How much of the curve was received, from 1 (up to a quarter) to 4: the paper's Q.</summary>
    public int? Quartile { get; init; }

    /// <summary>-1 when the cross-track angle is under 2°, 1 when it is over 18°, and otherwise 0.</summary>
    public int CtaFlag { get; init; }

    /// <summary>The station's own estimate of the position's error: one standard deviation in any direction.</summary>
    public double? ErrorKm { get; init; }

    /// <summary>A 406 MHz message or beacon ID.</summary>
    public string? Hex { get; init; }

    /// <summary>Its place in its file. Stations list the strongest curve first (§3.2.2).</summary>
    public int Order { get; init; }

    /// <summary>When it was first stored. Setting it keeps an alert's ID even when an earlier pass arrives late.</summary>
    public DateTimeOffset? Received { get; init; }

    /// <summary>The same for the same detection, whichever file, row or time zone it came in.</summary>
    [JsonIgnore]
    public string Key
    {
        get
        {
            var place = FormattableString.Invariant($"{Latitude:F5}|{Longitude:F5}|{BiasHz:F1}");
            var text = $"{Time.UtcTicks}|{Satellite}|{Pass}|{place}|{Hex}".ToUpperInvariant();
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 16);
        }
    }

    [JsonIgnore]
    public Position? Position => PositionAt(Latitude, Longitude);

    [JsonIgnore]
    public Position? Mirror => PositionAt(MirrorLatitude, MirrorLongitude);

    private static Position? PositionAt(double? latitude, double? longitude) =>
        new Position(latitude ?? double.NaN, longitude ?? double.NaN) is { IsValid: true } position ? position : null;
}
