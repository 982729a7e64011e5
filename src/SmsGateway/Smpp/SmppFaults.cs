using Ng911.SmsGateway.Replies;

namespace Ng911.SmsGateway.Smpp;

/// <summary>Puts an SMSC's refusals and failures into words for the call-taker.</summary>
internal static class SmppFaults
{
    /// <summary>The command_status of a submit_sm_resp (SMPP 3.4 §5.1.3).</summary>
    public static SendResult OfSubmission(Status status) => (uint)status switch
    {
        0x0B or 0x50 or 0x51 => new(410, "The carrier does not know that number"),
        0x01 => new(413, "The carrier found the text too long"),
        0x0A or 0x48 or 0x49 => new(500, "The carrier does not let us send from the number that was texted"),
        0x04 => new(503, "The carrier does not regard us as signed in"),
        0x08 => new(500, "The carrier has a system error"),
        0x64 => new(503, "The carrier cannot take the text just now"),
        var other => new(500, $"The carrier refused the text with SMPP status 0x{other:X2}"),
    };

    /// <summary>A receipt's message_state (§5.2.28) as Appendix B spells it. Null unless it is a failure.</summary>
    public static string? OfState(string state) => state.ToUpperInvariant() switch
    {
        "EXPIRED" => "The phone could not be reached before the text expired",
        "DELETED" => "The carrier deleted the text",
        "UNDELIV" or "UNDELIVERABLE" or "FAILED" => "The carrier could not deliver it to the phone",
        "REJECTD" or "REJECTED" => "The carrier rejected the text",
        _ => null,
    };

    public static string? OfState(byte state) =>
        OfState(state switch { 3 => "EXPIRED", 4 => "DELETED", 5 => "UNDELIV", 8 => "REJECTD", _ => "" });
}
