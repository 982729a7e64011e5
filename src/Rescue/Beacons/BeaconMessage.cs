using Ng911.Location;
using Ng911.Platform;
using Ng911.Rescue.Beacons.Messages;

namespace Ng911.Rescue.Beacons;

/// <summary>A message, or else the reason why the text is not one.</summary>
internal sealed record BeaconDecoding(BeaconMessage? Message, string? Fault);

/// <summary>A first-generation 406 MHz message (C/S T.001), or the 15-digit ID of the beacon that sends one.</summary>
internal sealed record BeaconMessage
{
    public const string Unreliable = "The first field has more errors than can be corrected. "
        + "The identity is shown as received and may be wrong, and no position is given.";

    public required string HexId { get; init; }

    /// <summary>The ITU's maritime identification digits of the country of registration.</summary>
    public required int CountryCode { get; init; }

    public required string Protocol { get; init; }

    public string? BeaconType { get; init; }

    public EncodedPosition? Encoded { get; init; }

    /// <summary>The encoded position, if there is one that can be used.</summary>
    public Position? Position => Encoded?.Position;

    public required FieldCheck FirstField { get; init; }

    public required FieldCheck SecondField { get; init; }

    public int CorrectedBits => FirstField.CorrectedBits + SecondField.CorrectedBits;

    /// <summary>False when the first field is beyond correction, so that even the identity may be wrong.</summary>
    public bool IsReliable => FirstField.State != FieldState.Uncorrectable;

    public bool IsSelfTest { get; init; }

    /// <summary>A self-test, a test protocol or an orbitography beacon: not distress.</summary>
    public bool IsTest { get; init; }

    /// <summary>An ELT(DT) withdraws its alert.</summary>
    public bool IsCancellation { get; init; }

    /// <summary>What only some protocols have: MMSI, aircraft address, serial number, homing and so on.</summary>
    public IReadOnlyList<BeaconField> Details { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Everything, in the order to show it.</summary>
    public IReadOnlyList<BeaconField> Fields =>
    [
        .. Warnings.Select(warning => new BeaconField("Warning", warning)),
        new("Hex ID", HexId),
        BeaconField.Number("Country code", CountryCode),
        new("Protocol", Protocol),
        .. FieldIfAny("Beacon type", BeaconType),
        .. FieldIfAny("Purpose", IsSelfTest ? "self-test, not distress" : IsTest ? "test or calibration, not distress" : null),
        .. FieldIfAny("Cancellation", IsCancellation ? "the beacon withdraws its alert" : null),
        new("Position", Encoded?.ToString() ?? "none"),
        .. Details,
        new("First field", FirstField.ToString()),
        new("Second field", SecondField.ToString()),
    ];

    public static BeaconDecoding Decode(string hex) => MessageDecoder.Decode(hex);

    /// <exception cref="InputException">The text is not a first-generation message or ID.</exception>
    public static BeaconMessage Parse(string hex) =>
        Decode(hex) is var decoding && decoding.Message is { } message ? message : throw new InputException(decoding.Fault!);

    private static BeaconField[] FieldIfAny(string label, string? value) => value is null ? [] : [new(label, value)];
}
