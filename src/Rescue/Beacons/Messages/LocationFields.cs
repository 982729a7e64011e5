using static Ng911.Rescue.Beacons.BeaconField;

namespace Ng911.Rescue.Beacons.Messages;

/// <summary>What the location protocols say besides country and position (C/S T.001 A3.3).</summary>
internal static class LocationFields
{
    private static readonly string[] ReturnLinkProviders = ["spare code", "Galileo", "GLONASS", "BDS"];
    private static readonly string[] Activations = ["manual", "automatic, by the beacon", "automatic, external", "spare code"];
    private static readonly string[] PositionAges = ["", "over 60 s, or no fix", "2 to 60 s", "up to 2 s"];

    private static readonly int[] AltitudeCeilings =
        [400, 800, 1200, 1600, 2200, 2800, 3400, 4000, 4800, 5600, 6600, 7600, 8800, 10_000];

    public static BeaconField[] Identity(Bits bits, ProtocolFamily family) => family switch
    {
        ProtocolFamily.StandardLocation => Standard(bits),
        ProtocolFamily.NationalLocation => [Number("Serial number", bits[41, 58])],
        ProtocolFamily.ReturnLink => ReturnLink(bits),
        ProtocolFamily.DistressTracking => DistressTracking(bits),
        _ => [new("Data", bits.Hex(bits[26] ? 40 : 41, 85))],
    };

    /// <summary>What bits 107 onwards say.</summary>
    public static BeaconField[] Supplement(Bits bits, ProtocolFamily family) => family switch
    {
        ProtocolFamily.User => [Source(bits[107])],
        ProtocolFamily.StandardLocation or ProtocolFamily.NationalLocation => [Source(bits[111]), Homing(bits[112])],
        ProtocolFamily.ReturnLink =>
        [
            Source(bits[107]),
            Homing(bits[108]),
            new("Return link provider", ReturnLinkProviders[bits[113, 114]]),
            Flag("Accepts automatic acknowledgement", bits[109]),
            Flag("Accepts manual reply", bits[110]),
            Flag("Received automatic acknowledgement", bits[111]),
            Flag("Received manual reply", bits[112]),
        ],
        ProtocolFamily.DistressTracking =>
            [new("Activation", Activations[bits[107, 108]]), new("Altitude", Altitude(bits[109, 112])), Rotating(bits)],
        _ => [],
    };

    /// <summary>A3.3.8.5: an ELT(DT) withdraws its alert with fixed patterns in place of the position.</summary>
    public static bool IsCancellation(Bits bits, bool hasSecondField) => bits[67, 85] == 0b1_11111010_1_111111010
        && (!hasSecondField || bits[107, 132] == 0b00111100_0_1111_0000_0_1111_0000);

    private static BeaconField[] Standard(Bits bits) => bits[37, 40] switch
    {
        0b0010 => [Mmsi(bits, 41), Number("Beacon number", bits[61, 64])],
        0b1100 => [Mmsi(bits, 41)],
        0b0011 => [new("Aircraft address", bits.Hex(41, 64))],
        0b0101 => Operator(bits, 41),
        0b1110 => [new("Test data", bits.Hex(41, 64))],
        _ => Serial(bits, 41),
    };

    // The certificate's thousands are not sent: they follow from the type of beacon.
    private static BeaconField[] ReturnLink(Bits bits) => bits.AreOnes(43, 46)
        ? [Mmsi(bits, 47)]
        : Serial(bits, 43, bits[41, 42] switch { 0b00 => 2000, 0b01 => 1000, 0b10 => 3000, _ => 0 });

    private static BeaconField[] DistressTracking(Bits bits) => bits[41, 42] switch
    {
        0b00 => [new("Aircraft address", bits.Hex(43, 66))],
        0b01 => Operator(bits, 43),
        0b10 => Serial(bits, 43),
        _ => [new("Data", bits.Hex(43, 66))],
    };

    private static BeaconField Rotating(Bits bits) => bits[113, 114] != 0 ? new("Position age", PositionAges[bits[113, 114]])
        : bits[115, 117] == 0 ? new("Operator designator", Baudot.Designator(bits, 118))
        : new("Rotating field", bits.Hex(115, 132));

    private static string Altitude(int code) => code switch
    {
        0 => $"up to {AltitudeCeilings[0]} m",
        14 => $"over {AltitudeCeilings[^1]} m",
        15 => "unknown",
        _ => $"{AltitudeCeilings[code - 1]} to {AltitudeCeilings[code]} m",
    };

    private static BeaconField[] Serial(Bits bits, int first, int series = 0) =>
        [Number("Type approval", series + bits[first, first + 9]), Number("Serial number", bits[first + 10, first + 23])];

    private static BeaconField[] Operator(Bits bits, int first) =>
        [new("Aircraft operator", Baudot.Designator(bits, first)), Number("Serial number", bits[first + 15, first + 23])];

    private static BeaconField Mmsi(Bits bits, int first) => new("MMSI", $"{bits[27, 36]:000}{bits[first, first + 19]:000000}");

    private static BeaconField Source(bool isInternal) => new("Position source", isInternal ? "internal" : "external");

    private static BeaconField Homing(bool isFitted) => new("Homing", isFitted ? "121.5 MHz" : "not 121.5 MHz");
}
