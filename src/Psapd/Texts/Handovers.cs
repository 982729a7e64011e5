using System.Globalization;
using System.Net;
using Ng911.Emergency;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Records;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Transfers a conversation to another PSAP, in ordinary emergency MESSAGEs that any vendor's system can read.</summary>
internal sealed class Handovers(Exchange exchange, ConversationStore store, IncidentLinks links)
{
    /// <summary>Marks a MESSAGE whose text is a transcript. Its value names the PSAP that wrote it.</summary>
    public const string TranscriptHeader = "Ng911-Transcript";

    // Small enough for a datagram, whatever the alphabet.
    private const int LongestPiece = 8000;

    private int _sent;

    /// <returns>Why the conversation stays here, or null.</returns>
    public async Task<Refusal?> TransferAsync(Conversation conversation, Destination destination, string by)
    {
        if (destination.Uri is not SipUri psap)
        {
            return new Refusal(416, $"{destination.Name} has no SIP address to send texts to");
        }

        // The transcript, and the texter's address for replies, cannot be left out.
        if (!destination.IsAgency)
        {
            return new Refusal(403, $"{destination.Name} is not a listed agency, so it may not be given a conversation");
        }

        var (record, turn) = (conversation.Record, conversation.Turn);
        var last = conversation.Note("transferring", by, destination.Name, Tokens.New());
        foreach (var (index, piece) in TranscriptOf(record).Index())
        {
            var message = Compose(conversation, psap, Tokens.New(), piece);
            message.Headers.Add(TranscriptHeader, exchange.Options.Name);
            if (index == 0)
            {
                message.Headers.Add("Call-Info", $"<{links.To(record.Id)}>;purpose={IncidentLinks.Purpose}");
            }

            if (await exchange.Agent.RequestAsync(message) is { IsSuccess: false } refused)
            {
                conversation.Note("not-connected", destination.Name, $"{refused.Status} {refused.Reason}");
                return new Refusal(503, $"{destination.Name} did not take the conversation ({refused.Status} {refused.Reason})");
            }
        }

        if (conversation.Turn != turn)
        {
            return new Refusal(486, $"{destination.Name} has the transcript, but the conversation changed hands here meanwhile");
        }

        exchange.Texts.Transferred(conversation, psap, last.Id);
        await store.StoredAsync();
        return null;
    }

    public Task<SipResponse> ForwardAsync(Conversation conversation, SipUri psap, CallEvent line) =>
        exchange.Agent.RequestAsync(Compose(conversation, psap, line.Id, line.Kind == "located" ? null : WordsOf(line)));

    /// <summary>A report of a lost reply comes the way that texts do, and so must follow a transfer too.</summary>
    public void ReportLost(Conversation conversation, string replyId, string fault)
    {
        if (conversation.ForwardTo is { } psap && !conversation.Record.Timeline.Exists(line => line.Id == replyId))
        {
            var report = Compose(conversation, psap, Tokens.New(), text: null);
            report.Headers.Add(TextMessage.UndeliveredHeader, replyId);
            report.Headers.Add(TextMessage.FaultHeader, fault);
            _ = exchange.Agent.RequestAsync(report);
        }
    }

    /// <summary>Writes the other PSAP's reply into the MSRP session of a conversation that we transferred.</summary>
    public async Task PassBackAsync(ServerTransaction reply)
    {
        var session = exchange.Texts.All
            .LastOrDefault(given => given.ForwardTo is not null && AddressOf(given).ToString() == reply.Request.Uri.ToString())
            ?.Session;
        var fault = session is null ? "The texter's session has ended"
            : TextMessage.TextOf(reply.Request) is { } text ? await session.SendAsync(Tokens.New(), text)
            : "Only text is carried";
        reply.Respond(fault is null ? 200 : 480, fault);
    }

    // An anonymous texter is given an address of ours, or the other PSAP could not reply into their session.
    private AbsoluteUri AddressOf(Conversation conversation) => conversation.Record.CallerUri
        ?? (conversation.Session is null
            ? SipUri.Of("anonymous", "anonymous.invalid")
            : SipUri.Of($"texter-{conversation.Id}", exchange.Options.ElementId));

    private string WordsOf(CallEvent line) => line.Kind switch
    {
        "text" => line.Text!,
        "undelivered" => $"[Not delivered: {line.Text}]",
        _ => $"[A file, which {exchange.Options.Name} holds]",
    };

    private List<string> TranscriptOf(CallRecord record)
    {
        List<string> pieces = [$"Transferred from {exchange.Options.Name}. The conversation so far (UTC):"];
        foreach (var line in record.Timeline.Where(line => line.Kind is "text" or "undelivered" or "picture" or "attachment"))
        {
            // Indented, so that a texter's own line breaks cannot pass for someone else's line.
            var words = WordsOf(line).ReplaceLineEndings("\n    ");
            var entry = $"{line.At.UtcDateTime.ToString("HH:mm:ss", CultureInfo.InvariantCulture)} {line.Party}: {words}";
            if (pieces[^1].Length + entry.Length > LongestPiece)
            {
                pieces.Add(entry);
            }
            else
            {
                pieces[^1] += "\n" + entry;
            }
        }

        return pieces;
    }

    private SipRequest Compose(Conversation conversation, SipUri psap, string id, string? text)
    {
        var (record, options) = (conversation.Record, exchange.Options);
        var from = new NameAddress(AddressOf(conversation), record.CallerName);
        var message = SipRequest.Create("MESSAGE", ServiceUrn.Sos.Uri, from);
        message.Headers.Add("Route", $"<{psap.WithoutHeaders().With("lr")}>");

        // These are all that ties an anonymous texter's messages together.
        message.Headers.Set("From", from.WithTag(record.Id).ToString());
        message.Headers.Set("Call-ID", record.Id);
        message.Headers.Set("CSeq", $"{++_sent} MESSAGE");
        message.Headers.Add(TextMessage.IdHeader, id);
        record.Identifiers.AddTo(message);

        // Only we can write into an MSRP session, so its replies come back through us.
        var listener = options.Sip[0];
        var here = new IPEndPoint(LocalAddresses.SeenBy(listener.Address, psap.Address), listener.EndPoint.Port);
        if ((conversation.Session is null ? record.Gateway : (listener with { EndPoint = here }).ToUri()) is { } gateway)
        {
            Callback.NameGateway(message, gateway);
        }

        if (text is not null)
        {
            message.SetBody(TextMessage.BodyOf(text));
        }

        if (record.Location is { } fix)
        {
            ConveyedLocation.Attach(message, fix.Place, record.Entity, options.ElementId);
        }

        return message;
    }
}
