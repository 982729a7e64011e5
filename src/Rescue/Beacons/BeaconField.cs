using System.Globalization;

namespace Ng911.Rescue.Beacons;

/// <summary>One line of a decoded message, ready to show.</summary>
internal sealed record BeaconField(string Label, string Value)
{
    public static BeaconField Number(string label, int value) => new(label, value.ToString(CultureInfo.InvariantCulture));

    public static BeaconField Flag(string label, bool value) => new(label, value ? "yes" : "no");
}
