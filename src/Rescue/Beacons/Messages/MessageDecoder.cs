namespace Ng911.Rescue.Beacons.Messages;

/// <summary>Corrects a first-generation message and reads it.</summary>
internal static class MessageDecoder
{
    public static BeaconDecoding Decode(string text)
    {
        var (hex, fault) = PastedHex.Read(text);
        if (hex is null)
        {
            return new BeaconDecoding(null, fault);
        }

        // Zeros satisfy any BCH code, and would pass for a flawless message.
        if (hex.Bits.AreFiller(26, 85))
        {
            return new BeaconDecoding(null, "This is padding, not a message: its identity is all zeros or all ones.");
        }

        // A second-generation ID cut to 15 digits has this user protocol code, which no first-generation beacon may use.
        return hex.IsIdOnly && hex.Bits[26] && hex.Bits[37, 39] == 0b101
            ? new BeaconDecoding(null, PastedHex.SecondGeneration)
            : new BeaconDecoding(Read(hex), null);
    }

    private static BeaconMessage Read(PastedHex hex)
    {
        var (corrected, first) = FieldCheck.OfFirst(hex);
        var protocol = Protocol.Of(corrected);
        var (bits, second) = FieldCheck.OfSecond(corrected, hex.LastBit, protocol);
        var isReliable = first.State != FieldState.Uncorrectable;
        var isCancellation = isReliable && protocol.Family == ProtocolFamily.DistressTracking
            && LocationFields.IsCancellation(bits, second.IsSound);
        var position = isReliable && !isCancellation ? PositionLayout.Read(bits, protocol, second.IsSound) : null;
        var identity = protocol.Family == ProtocolFamily.User
            ? UserFields.Identity(bits)
            : LocationFields.Identity(bits, protocol.Family);
        return new BeaconMessage
        {
            HexId = PositionLayout.HexIdOf(bits, protocol.Family),
            CountryCode = bits[27, 36],
            Protocol = protocol.Name,
            BeaconType = protocol.BeaconType,
            Encoded = position,
            FirstField = first,
            SecondField = second,
            IsSelfTest = hex.IsSelfTest,
            IsTest = protocol.IsTest || hex.IsSelfTest,
            IsCancellation = isCancellation,
            Details = !isReliable ? [] : [.. identity, .. hex.IsIdOnly || isCancellation ? [] : Tail(bits, protocol, second)],
            Warnings = [.. Warnings(hex, first, second, position)],
        };
    }

    private static IEnumerable<BeaconField> Tail(Bits bits, Protocol protocol, FieldCheck second) =>
        (IsLong: bits[25], protocol.Family) switch
        {
            (false, ProtocolFamily.User) => UserFields.Emergency(bits),
            (false, ProtocolFamily.StandardLocation or ProtocolFamily.NationalLocation) when protocol.FixedBitsHold(bits) =>
                LocationFields.Supplement(bits, protocol.Family),
            (true, _) when second.IsSound && protocol.FixedBitsHold(bits) => LocationFields.Supplement(bits, protocol.Family),
            _ => [],
        };

    private static IEnumerable<string> Warnings(PastedHex hex, FieldCheck first, FieldCheck second, EncodedPosition? position)
    {
        if (first.State == FieldState.Uncorrectable)
        {
            yield return BeaconMessage.Unreliable;
            yield break;
        }

        if (first.State == FieldState.Unchecked && !hex.IsIdOnly)
        {
            yield return "The first field has no error-correcting code, so nothing in it was checked.";
        }

        if (hex.IsIdOnly && position is not null)
        {
            yield return "A beacon ID should hold no position. This one does; the hex ID is given without it.";
        }

        if (first.CorrectedBits == BchCode.First.Capacity || second.CorrectedBits == BchCode.Second.Capacity)
        {
            yield return "A field needed as many corrections as its code allows, and worse damage can look the same; "
                + "confirm it with another burst.";
        }

        if (second.State == FieldState.Uncorrectable)
        {
            yield return "The second field has more errors than can be corrected and was ignored"
                + (position is null ? "." : ", so the position is coarse.");
        }

        if (position?.Quality == PositionQuality.OutOfRange)
        {
            yield return "The encoded position is no place on Earth; it is shown as sent and must not be used.";
        }
    }
}
