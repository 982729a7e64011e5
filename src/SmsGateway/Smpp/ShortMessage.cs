using System.Text;
using System.Text.RegularExpressions;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Smpp;

/// <summary>What an SMSC says became of a message that we submitted.</summary>
/// <param name="Fault">Null unless it failed.</param>
internal sealed record DeliveryReceipt(string MessageId, string? Fault);

/// <summary>The body of deliver_sm, data_sm and submit_sm (SMPP 3.4 §4.6.1, §4.7.1, §4.4.1).</summary>
internal sealed partial record ShortMessage(SmeAddress Source, SmeAddress Destination, UserData Data)
{
    // §5.2.12: the bits of esm_class.
    private const byte MessageType = 0x3C;
    private const byte HasHeader = 0x40;

    // §5.3.2: the tags of optional parameters.
    private const int ReceiptedMessageId = 0x001E;
    private const int SarReference = 0x020C;
    private const int SarTotal = 0x020E;
    private const int SarNumber = 0x020F;
    private const int MessagePayload = 0x0424;
    private const int MessageState = 0x0427;

    /// <summary>Set when this is the SMSC's report rather than someone's text.</summary>
    public DeliveryReceipt? Receipt { get; init; }

    /// <summary>Null if the body ends before its text begins. A text that is cut short is kept.</summary>
    public static ShortMessage? Read(Pdu pdu)
    {
        var (fields, isFull) = (new FieldReader(pdu.Body), pdu.Command != Command.DataSm);
        fields.Text(); // service_type
        var (source, destination, esmClass) = (SmeAddress.Read(fields), SmeAddress.Read(fields), fields.Octet());
        if (isFull)
        {
            fields.Octets(2); // protocol_id, priority_flag
            fields.Text(); // schedule_delivery_time
            fields.Text(); // validity_period
        }

        fields.Octets(isFull ? 2 : 1); // registered_delivery, replace_if_present_flag
        var coding = fields.Octet();
        var length = isFull && fields.Octets(2) is [_, var declared] ? declared : 0; // sm_default_msg_id, sm_length
        if (fields.IsOverrun)
        {
            return null;
        }

        var (octets, options) = (fields.Octets(length), fields.Options());
        octets = options.GetValueOrDefault(MessagePayload) is { Length: > 0 } payload ? payload : octets;
        var data = (esmClass & HasHeader) != 0 ? UserData.WithHeader(coding, octets) : new UserData(coding, octets);
        return new ShortMessage(source, destination, data with { Part = data.Part ?? SarPartIn(options) })
        {
            Receipt = (esmClass & MessageType) is 0x04 or 0x08 or 0x20 ? ReceiptIn(octets, options) : null,
        };
    }

    /// <summary>The body of a submit_sm.</summary>
    public byte[] ToSubmission(bool wantsReceipt)
    {
        var octets = Data.ToOctets();
        return
        [
            .. Pdu.Text(""), // service_type
            .. Source.ToBytes(),
            .. Destination.ToBytes(),
            Data.Part is null ? (byte)0 : HasHeader,
            0, 0, // protocol_id, priority_flag
            .. Pdu.Text(""), .. Pdu.Text(""), // at once, and valid for the SMSC's usual time
            wantsReceipt ? (byte)1 : (byte)0,
            0, // replace_if_present_flag
            Data.Coding,
            0, // sm_default_msg_id
            (byte)octets.Length,
            .. octets,
        ];
    }

    private static PartOf? SarPartIn(Dictionary<int, byte[]> options) =>
        (options.GetValueOrDefault(SarReference), options.GetValueOrDefault(SarTotal), options.GetValueOrDefault(SarNumber))
        is ([var high, var low], [var total], [var number]) ? PartOf.IfValid((high << 8) | low, total, number) : null;

    // The optional parameters if there are any, or else the text of Appendix B.
    private static DeliveryReceipt ReceiptIn(byte[] octets, Dictionary<int, byte[]> options)
    {
        var text = ReceiptText().Match(Encoding.Latin1.GetString(octets));
        var id = options.TryGetValue(ReceiptedMessageId, out var named)
            ? new FieldReader(named).Text()
            : text.Groups["id"].Value;

        var fault = options.GetValueOrDefault(MessageState) is [var state]
            ? SmppFaults.OfState(state)
            : SmppFaults.OfState(text.Groups["state"].Value);
        return new DeliveryReceipt(id, fault);
    }

    [GeneratedRegex(@"^id:(?<id>[!-~]+) .*?\bstat:(?<state>[a-z]+)", RegexOptions.IgnoreCase)]
    private static partial Regex ReceiptText();
}
