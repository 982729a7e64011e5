namespace Ng911.Rescue.Beacons.Messages;

/// <summary>Where a family of protocols keeps its position (C/S T.001 A3.3). Angles are whole seconds of arc.</summary>
internal sealed class PositionLayout
{
    private const int OffsetStep = 4;

    private static readonly PositionLayout UserLocation = new(new(108, 7, 3600, 4, 240), new(120, 8, 3600, 4, 240), 0, 0);
    private static readonly PositionLayout Standard = new(new(65, 9, 900), new(75, 10, 900), 113, 5);
    private static readonly PositionLayout National = new(new(59, 7, 3600, 5, 120), new(72, 8, 3600, 5, 120), 113, 2);
    private static readonly PositionLayout HalfDegrees = new(new(67, 8, 1800), new(76, 9, 1800), 115, 4);

    private readonly Axis _latitude;
    private readonly Axis _longitude;
    private readonly int _offsetBit;
    private readonly int _minuteBits;

    private PositionLayout(Axis latitude, Axis longitude, int offsetBit, int minuteBits) =>
        (_latitude, _longitude, _offsetBit, _minuteBits) = (latitude, longitude, offsetBit, minuteBits);

    /// <summary>A3.2: a location protocol's ID is taken with no position in it, so that it stays the same as it moves.</summary>
    public static string HexIdOf(Bits bits, ProtocolFamily family) =>
        (InFirstField(family) is { } layout ? layout._longitude.Blank(layout._latitude.Blank(bits)) : bits).Hex(26, 85);

    /// <summary>Null when the beacon has no fix, or the protocol no position.</summary>
    public static EncodedPosition? Read(Bits bits, Protocol protocol, bool hasSecondField)
    {
        if (protocol.Family == ProtocolFamily.User)
        {
            return hasSecondField ? UserLocation.Read(bits, hasOffsets: false, PositionQuality.Full) : null;
        }

        var hasOffsets = hasSecondField && protocol.FixedBitsHold(bits) && protocol.Family switch
        {
            // Both can put other data where the offsets go.
            ProtocolFamily.NationalLocation => bits[110],
            ProtocolFamily.DistressTracking => bits[113, 114] != 0,
            _ => true,
        };
        return InFirstField(protocol.Family)?.Read(bits, hasOffsets, PositionQuality.Coarse);
    }

    private static PositionLayout? InFirstField(ProtocolFamily family) => family switch
    {
        ProtocolFamily.StandardLocation => Standard,
        ProtocolFamily.NationalLocation => National,
        ProtocolFamily.ReturnLink or ProtocolFamily.DistressTracking => HalfDegrees,
        _ => null,
    };

    private EncodedPosition? Read(Bits bits, bool hasOffsets, PositionQuality withoutOffsets)
    {
        if (_latitude.IsBlank(bits) || _longitude.IsBlank(bits))
        {
            return null;
        }

        var north = hasOffsets ? Offset(bits, _offsetBit) : null;
        var east = hasOffsets ? Offset(bits, _offsetBit + _minuteBits + 5) : null;
        var (latitude, longitude) = (_latitude.Degrees(bits, north ?? 0), _longitude.Degrees(bits, east ?? 0));
        var isRefined = north is not null && east is not null;
        var quality = Math.Abs(latitude) > 90 || Math.Abs(longitude) > 180 ? PositionQuality.OutOfRange
            : isRefined ? PositionQuality.Full
            : withoutOffsets;
        return new EncodedPosition(latitude, longitude, quality, isRefined ? OffsetStep : _latitude.Step);
    }

    // A sign (1 is plus), minutes, and seconds in fours. Sixty seconds stands for "no offset".
    private int? Offset(Bits bits, int signBit)
    {
        var minutesEnd = signBit + _minuteBits;
        var (minutes, fours) = (bits[signBit + 1, minutesEnd], bits[minutesEnd + 1, minutesEnd + 4]);
        return fours == 0b1111 ? null : (bits[signBit] ? 1 : -1) * ((60 * minutes) + (OffsetStep * fours));
    }

    /// <summary>A flag for south or west, a count of large units, and in some protocols a count of small ones.</summary>
    private sealed record Axis(int FlagBit, int LargeBits, int LargeUnit, int SmallBits = 0, int SmallUnit = 0)
    {
        public int Step => SmallBits > 0 ? SmallUnit : LargeUnit;

        private int LargeEnd => FlagBit + LargeBits;

        public bool IsBlank(Bits bits) => bits.AreOnes(FlagBit + 1, LargeEnd);

        public Bits Blank(Bits bits) => bits.With(FlagBit, LargeEnd + SmallBits, ((1u << LargeBits) - 1) << SmallBits);

        // The offset changes the magnitude, so "plus" is away from the equator or from Greenwich in every hemisphere.
        public double Degrees(Bits bits, int offset)
        {
            var seconds = (bits[FlagBit + 1, LargeEnd] * LargeUnit) + (bits[LargeEnd + 1, LargeEnd + SmallBits] * SmallUnit);
            return (bits[FlagBit] ? -1 : 1) * (seconds + offset) / 3600.0;
        }
    }
}
