namespace Ng911.Rescue.Beacons.Messages;

internal enum FieldState
{
    /// <summary>The message does not have this field.</summary>
    Absent,

    /// <summary>The field came without its error-correcting code, and is taken as it is.</summary>
    Unchecked,
    Intact,
    Corrected,
    Uncorrectable,
}

/// <summary>What the error-correcting code says about one of the two protected fields.</summary>
internal sealed record FieldCheck(FieldState State, int CorrectedBits = 0)
{
    internal bool IsSound => State is FieldState.Intact or FieldState.Corrected;

    /// <summary>Checks bits 25 to 106, and returns the message with them corrected.</summary>
    public static (Bits Bits, FieldCheck Check) OfFirst(PastedHex hex) =>
        hex.IsIdOnly || (hex.Bits.AreFiller(86, 106) && !BchCode.First.Holds(hex.Bits))
            ? (hex.Bits, new FieldCheck(FieldState.Unchecked))
            : Correct(hex.Bits, BchCode.First);

    /// <summary>Checks bits 107 to 144, of a message whose first field is already corrected.</summary>
    public static (Bits Bits, FieldCheck Check) OfSecond(Bits bits, int lastBit, Protocol protocol)
    {
        // Ground stations pad what they did not receive, and "correcting" the padding would invent a position.
        if (lastBit < 144 || !bits[25] || bits.AreFiller(113, 144))
        {
            return (bits, new FieldCheck(FieldState.Absent));
        }

        // The code takes 18% of random fields for ones with two errors. The fixed bits expose most of those.
        var (corrected, check) = Correct(bits, BchCode.Second);
        return check.State == FieldState.Corrected && !protocol.FixedBitsHold(corrected)
            ? (bits, new FieldCheck(FieldState.Uncorrectable))
            : (corrected, check);
    }

    public override string ToString() => State == FieldState.Corrected
        ? $"{CorrectedBits} {(CorrectedBits == 1 ? "bit" : "bits")} corrected"
        : State.ToString().ToLowerInvariant();

    private static (Bits, FieldCheck) Correct(Bits bits, BchCode code) => code.ErrorsIn(bits) switch
    {
        null => (bits, new FieldCheck(FieldState.Uncorrectable)),
        [] => (bits, new FieldCheck(FieldState.Intact)),
        var errors => (errors.Aggregate(bits, (all, bit) => all.Flip(bit)), new FieldCheck(FieldState.Corrected, errors.Length)),
    };
}
