namespace Ng911.Rescue.Beacons.Messages;

/// <summary>The protocols that share a layout of bits.</summary>
internal enum ProtocolFamily
{
    /// <summary>Only the country is laid down: orbitography, national user and spare codes.</summary>
    Opaque,
    User,
    StandardLocation,
    NationalLocation,
    ReturnLink,
    DistressTracking,
}

/// <summary>A protocol code of C/S T.001 Table A2.</summary>
/// <param name="BeaconType">ELT, EPIRB, PLB and so on; null when the protocol does not say.</param>
/// <param name="IsTest">Whether it is for tests or for calibration, and so never means distress.</param>
internal sealed record Protocol(ProtocolFamily Family, string Name, string? BeaconType = null, bool IsTest = false)
{
    public static Protocol Of(Bits bits) => bits[26] ? User(bits) : Location(bits);

    /// <summary>Whether the second field begins as its protocol says it must (A3.3.5, A3.3.6).</summary>
    public bool FixedBitsHold(Bits bits) => Family switch
    {
        ProtocolFamily.StandardLocation => bits[107, 110] == 0b1101,
        ProtocolFamily.NationalLocation => bits[107, 109] == 0b110,
        _ => true,
    };

    private static Protocol User(Bits bits)
    {
        var user = bits[25] ? "user-location" : "user";
        return bits[37, 39] switch
        {
            0b000 => new(ProtocolFamily.Opaque, "Orbitography", IsTest: true),
            0b001 => new(ProtocolFamily.User, $"Aviation {user}", "ELT"),
            0b010 => new(ProtocolFamily.User, $"Maritime {user}", "EPIRB"),
            0b011 => new(ProtocolFamily.User, $"Serial {user}", SerialType(bits)),
            0b100 => new(ProtocolFamily.Opaque, "National user"),
            0b110 => new(ProtocolFamily.User, $"Radio call sign {user}", "EPIRB"),
            0b111 => new(ProtocolFamily.User, $"Test {user}", IsTest: true),
            _ => new(ProtocolFamily.Opaque, "Reserved for second-generation beacons"),
        };
    }

    private static string? SerialType(Bits bits) => bits[40, 42] switch
    {
        0b000 or 0b001 or 0b011 => "ELT",
        0b010 => "EPIRB (float-free)",
        0b100 => "EPIRB (not float-free)",
        0b110 => "PLB",
        _ => null,
    };

    private static Protocol Location(Bits bits) => bits[37, 40] switch
    {
        0b0010 => Standard("EPIRB with MMSI", "EPIRB"),
        0b0011 => Standard("ELT with aircraft address", "ELT"),
        0b0100 => Standard("ELT with serial number", "ELT"),
        0b0101 => Standard("ELT with aircraft operator", "ELT"),
        0b0110 => Standard("EPIRB with serial number", "EPIRB"),
        0b0111 => Standard("PLB with serial number", "PLB"),
        0b1100 => Standard("ship security", "SSAS"),
        0b1110 => Standard("test", null) with { IsTest = true },
        0b1000 => National("ELT"),
        0b1010 => National("EPIRB"),
        0b1011 => National("PLB"),
        0b1111 => new(ProtocolFamily.NationalLocation, "National location: test", IsTest: true),
        0b1101 => ReturnLink(bits),
        0b1001 when bits.AreFiller(43, 66) => new(ProtocolFamily.DistressTracking, "ELT(DT) location: test", "ELT(DT)", true),
        0b1001 => new(ProtocolFamily.DistressTracking, "ELT(DT) location", "ELT(DT)"),
        _ => new(ProtocolFamily.Opaque, "Reserved (orbitography)", IsTest: true),
    };

    private static Protocol Standard(string kind, string? type) =>
        new(ProtocolFamily.StandardLocation, $"Standard location: {kind}", type);

    private static Protocol National(string type) => new(ProtocolFamily.NationalLocation, $"National location: {type}", type);

    // A3.3.7: with an MMSI, 00 is a vessel's first EPIRB and 01 its second.
    private static Protocol ReturnLink(Bits bits) => bits[41, 42] switch
    {
        0b11 => new(ProtocolFamily.ReturnLink, "RLS location: test", IsTest: true),
        0b10 => new(ProtocolFamily.ReturnLink, "RLS location: PLB", "PLB"),
        0b00 when !bits.AreOnes(43, 46) => new(ProtocolFamily.ReturnLink, "RLS location: ELT", "ELT"),
        _ => new(ProtocolFamily.ReturnLink, "RLS location: EPIRB", "EPIRB"),
    };
}
