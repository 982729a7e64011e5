using System.Globalization;
using System.Net;
using Ng911.Emergency;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Transfers a conversation to another PSAP, in ordinary emergency MESSAGEs that any vendor's system can read.</summary>
internal sealed class Handovers(
    Switchboard switchboard, TextChannels channels, ConversationStore store, IncidentLinks links,
    UserAgent agent, PsapOptions options)
{
    /// <summary>Marks a MESSAGE whose text is a transcript. Its value names the PSAP that wrote it.</summary>
    public const string TranscriptHeader = "Ng911-Transcript";

    // Small enough for a datagram, whatever the alphabet.
    private const int LongestPiece = 8000;

    private int _sent;

    /// <summary>Sends the transcript, after a transfer has been begun.</summary>
    /// <returns>Why the conversation stays here, or null.</returns>
    public async Task<Refusal?> SendTranscriptAsync(Interaction conversation, Destination destination, HandoverBegun begun)
    {
        var (record, psap, turn) = (conversation.Record, (SipUri)destination.Uri, conversation.Conversation!.Turn);
        foreach (var (index, piece) in TranscriptOf(record).Index())
        {
            var message = Compose(conversation, psap, Tokens.New(), piece);
            message.Headers.Add(TranscriptHeader, options.Name);
            if (index == 0)
            {
                message.Headers.Add("Call-Info", $"<{links.To(record.Id)}>;purpose={IncidentLinks.Purpose}");
            }

            if (await agent.RequestAsync(message) is { IsSuccess: false } refused)
            {
                switchboard.Send(
                    conversation, new Note(LineKinds.NotConnected, destination.Name, $"{refused.Status} {refused.Reason}"));
                return new Refusal(503, $"{destination.Name} did not take the conversation ({refused.Status} {refused.Reason})");
            }
        }

        var refusal = switchboard.Send(conversation, new CompleteHandover(destination, begun.LastLineId, turn)).Refusal;
        await store.StoredAsync();
        return refusal;
    }

    public Task<SipResponse> ForwardAsync(Interaction conversation, SipUri psap, CallEvent line) =>
        agent.RequestAsync(Compose(conversation, psap, line.Id, line.Kind == LineKinds.Located ? null : WordsOf(line)));

    /// <summary>A report of a lost reply comes the way that texts do, and so must follow a transfer too.</summary>
    public void ReportLost(Interaction conversation, string replyId, string fault)
    {
        if (conversation.Conversation!.ForwardTo is { } psap && !conversation.Record.Timeline.Exists(line => line.Id == replyId))
        {
            var report = Compose(conversation, psap, Tokens.New(), text: null);
            report.Headers.Add(TextMessage.UndeliveredHeader, replyId);
            report.Headers.Add(TextMessage.FaultHeader, fault);
            _ = agent.RequestAsync(report);
        }
    }

    /// <summary>Writes the other PSAP's reply into the MSRP session of a conversation that we transferred.</summary>
    public async Task PassBackAsync(ServerTransaction reply)
    {
        var forwarded = switchboard.Conversations.LastOrDefault(text =>
            text.State == InteractionState.Forwarded && AddressOf(text).ToString() == reply.Request.Uri.ToString());
        var session = forwarded is null ? null : channels.Of(forwarded).Session;
        var fault = session is null ? "The texter's session has ended"
            : TextMessage.TextOf(reply.Request) is { } text ? await session.SendAsync(Tokens.New(), text)
            : "Only text is carried";
        reply.Respond(fault is null ? 200 : 480, fault);
    }

    // An anonymous texter is given an address of ours, or the other PSAP could not reply into their session.
    private AbsoluteUri AddressOf(Interaction conversation) => conversation.Record.CallerUri
        ?? (channels.Of(conversation).Session is null
            ? SipUri.Of("anonymous", "anonymous.invalid")
            : SipUri.Of($"texter-{conversation.Id}", options.ElementId));

    private string WordsOf(CallEvent line) => line.Kind switch
    {
        LineKinds.Text => line.Text!,
        LineKinds.Undelivered => $"[Not delivered: {line.Text}]",
        _ => $"[A file, which {options.Name} holds]",
    };

    private List<string> TranscriptOf(CallRecord record)
    {
        List<string> pieces = [$"Transferred from {options.Name}. The conversation so far (UTC):"];
        string[] kinds = [LineKinds.Text, LineKinds.Undelivered, LineKinds.Picture, LineKinds.Attachment];
        foreach (var line in record.Timeline.Where(line => kinds.Contains(line.Kind)))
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

    private SipRequest Compose(Interaction conversation, SipUri psap, string id, string? text)
    {
        var record = conversation.Record;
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
        var gateway = channels.Of(conversation).Session is null ? record.Gateway : (listener with { EndPoint = here }).ToUri();
        if (gateway is not null)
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
