using System.Xml;
using System.Xml.Linq;
using Ng911.Psapd.Msrp;
using Ng911.SmsGateway.Locating;
using Ng911.SmsGateway.Smpp;
using Ng911.SmsGateway.Sms;
using Ng911.SmsGateway.Webhook;
using Ng911.SmsGateway.Xmpp;

namespace Ng911.Fuzz.Targets;

internal static class TextTargets
{
    /// <summary>The input is a whole PDU, and also the body of each kind of message.</summary>
    public static void Smpp(byte[] input)
    {
        try
        {
            var pdu = Pdu.ReadAsync(new MemoryStream(input), CancellationToken.None).GetAwaiter().GetResult();
            Expect.That(input.AsSpan().StartsWith(pdu.ToBytes()));
        }
        catch (IOException)
        {
            // The documented refusal.
        }

        foreach (var command in new[] { Command.DeliverSm, Command.DataSm })
        {
            if (ShortMessage.Read(new Pdu(command, Status.Ok, 1, input)) is { } message)
            {
                _ = message.Source.AsTexter(message.Destination, Emergency.NumberingPlan.UnitedStates);
                _ = UserData.Of(DataCoding.Decode(message.Data.Coding, message.Data.Content), Alphabet.Gsm, 1);
            }
        }
    }

    public static void Words(byte[] input)
    {
        var text = input.Text();
        LocationTargets.Use(AdvancedMobileLocation.IsReport(text) ? AdvancedMobileLocation.PlaceIn(text) : null);
        LocationTargets.Use(TextedPlace.In(text));
        _ = TextedAddress.Readings(text).Select(address => address.ToString()).ToList();
    }

    public static void Webhook(byte[] input)
    {
        var form = Form.Read(input);
        _ = (form.Fields.ToList(), form["from"], form.Message is { } data ? DataCoding.Decode(data.Coding, data.Content) : null);
    }

    public static void Stanza(byte[] input)
    {
        XElement stanza;
        try
        {
            stanza = XElement.Parse(input.Text());
        }
        catch (XmlException)
        {
            return;
        }

        LocationTargets.Use(Stanzas.IncomingTextIn(stanza)?.Place);
        _ = (Stanzas.ReceiptFor(stanza)?.ToString(), Stanzas.ErrorFor(stanza, "cancel", "service-unavailable").ToString());
    }

    public static void Msrp(byte[] input)
    {
        var chunks = new Chunks();
        for (var at = 0; MsrpFrame.Read(input.AsSpan(at), out var frame) is > 0 and var taken; at += taken)
        {
            var response = frame!.Response(chunks.Add(frame) ?? "200 OK").ToBytes();
            Expect.That(MsrpFrame.Read(response, out _) == response.Length);
            _ = (frame.Status, chunks.Whole());
        }
    }
}
