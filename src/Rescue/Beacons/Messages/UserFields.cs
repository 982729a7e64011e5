namespace Ng911.Rescue.Beacons.Messages;

/// <summary>What the user protocols say besides country and position (C/S T.001 A2).</summary>
internal static class UserFields
{
    private static readonly string[] HomingDevices = ["none", "121.5 MHz", "9 GHz radar transponder", "other"];

    private static readonly string[] MaritimeEmergencies =
    [
        "unspecified", "fire or explosion", "flooding", "collision", "grounding", "listing, in danger of capsizing", "sinking",
        "disabled and adrift", "abandoning ship",
    ];

    private static readonly string[] OtherEmergencies = ["fire", "medical help needed", "disabled"];

    public static BeaconField[] Identity(Bits bits) => bits[37, 39] switch
    {
        0b010 => [Vessel(bits), new("Beacon number", Baudot.Text(bits, 76, 1)), Homing(bits)],
        0b110 =>
        [
            new("Radio call sign", (Baudot.Text(bits, 40, 4) + Baudot.Digits(bits, 64, 3)).Trim()),
            new("Beacon number", Baudot.Text(bits, 76, 1)),
            Homing(bits),
        ],
        0b001 =>
        [
            new("Aircraft registration", Baudot.Text(bits, 40, 7).Trim()),
            BeaconField.Number("Beacon number", bits[82, 83]),
            Homing(bits),
        ],
        0b011 when bits[43] => [.. Serial(bits), BeaconField.Number("Type approval", bits[74, 83]), Homing(bits)],
        0b011 => [.. Serial(bits), Homing(bits)],
        _ => [new("Test data", bits.Hex(40, 85))],
    };

    /// <summary>Bits 107 to 112 of a short message, which no code protects (A2.9).</summary>
    public static IEnumerable<BeaconField> Emergency(Bits bits)
    {
        yield return new("Activation", bits[108] ? "automatic or manual" : "manual only");
        if (!bits[107])
        {
            yield break;
        }

        var isMaritime = bits[37, 39] is 0b010 or 0b110 || (bits[37, 39] == 0b011 && bits[40, 42] is 0b010 or 0b100);
        var nature = isMaritime
            ? MaritimeEmergencies.ElementAtOrDefault(bits[109, 112]) ?? "spare code"
            : string.Join(", ", OtherEmergencies.Where((_, index) => bits[109 + index]).DefaultIfEmpty("unspecified"));
        yield return new("Nature of distress", nature);
    }

    // Six digits are the end of an MMSI, which begins with the country code; anything else is a call sign.
    private static BeaconField Vessel(Bits bits) => Baudot.Text(bits, 40, 6) is var text && text.All(char.IsAsciiDigit)
        ? new("MMSI", $"{bits[27, 36]:000}{text}")
        : new("Radio call sign", text.Trim());

    private static BeaconField[] Serial(Bits bits) => bits[40, 42] switch
    {
        0b011 => [new("Aircraft address", bits.Hex(44, 67)), BeaconField.Number("Beacon number", bits[68, 73])],
        0b001 => [new("Aircraft operator", Baudot.Text(bits, 44, 3)), BeaconField.Number("Serial number", bits[62, 73])],
        _ => [BeaconField.Number("Serial number", bits[44, 63])],
    };

    private static BeaconField Homing(Bits bits) => new("Homing", HomingDevices[bits[84, 85]]);
}
