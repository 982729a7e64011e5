using Ng911.Emergency;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Msrp;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Ties an INVITE for MSRP to its sender's conversation, which outlives the session until a call-taker releases it.
/// </summary>
internal sealed class TextSessions(
    Switchboard switchboard,
    TextChannels channels,
    MsrpListener listener,
    TextReception reception,
    TurnAways turnAways,
    UserAgent agent,
    PsapOptions options)
{
    /// <summary>An INVITE that also offers audio or real-time text is a call.</summary>
    public static bool IsOffered(SipRequest invite) => SessionDescription.Of(invite)?.Media is { } lines
        && lines.Any(MsrpSession.IsOffered) && !lines.Any(line => line is { Kind: "audio" or "text", Port: not 0 });

    public void Admit(ServerTransaction invite)
    {
        var peer = invite.Source.Address;
        var address = options.Element.Stack.AsSeenBy(peer, LocalAddresses.SeenBy(options.MsrpAddress, peer));
        var msrp = listener.Open(address);
        var offer = SessionDescription.Of(invite.Request)!;
        var media = new OfferAnswer(address, [], _ => null)
        {
            AnswerOther = line => msrp.Answer(line with { Attributes = [.. line.Attributes, .. FingerprintsFor(line, offer)] }),
        };
        if (agent.Take(invite, media, null, Refuse) is not { } dialog)
        {
            msrp.Close();
            return;
        }

        dialog.Ended += _ => msrp.Close();
        if (options.ServiceOf(invite.Request).IsTest)
        {
            msrp.Closed += dialog.HangUp;
            _ = AnswerTestAsync(msrp, reception.ReportOn(invite.Request));
        }
        else
        {
            Join(reception.ConversationFor(invite.Request), msrp, dialog);
        }

        dialog.Answer();

        void Refuse(SipResponse refusal) =>
            turnAways.Refuse(invite, refusal, reception.RecordOf(invite.Request), CallOutcome.Failed);
    }

    // RFC 8122 §5: a fingerprint may stand above the media lines, for each that has none of its own.
    private static IEnumerable<string> FingerprintsFor(MediaDescription line, SessionDescription offer) =>
        line.Has("fingerprint")
            ? []
            : offer.Attributes.Where(attribute => attribute.StartsWith("fingerprint:", StringComparison.OrdinalIgnoreCase));

    private static async Task AnswerTestAsync(MsrpSession msrp, string report)
    {
        await msrp.SendAsync(Tokens.New(), report);
        msrp.Close();
    }

    private void Join(Interaction conversation, MsrpSession msrp, Session dialog)
    {
        var channel = channels.Of(conversation);
        channel.Session?.Close();
        channel.Session = msrp;
        msrp.Receive = (id, parts) => reception.ReceiveAsync(conversation, id, parts);
        msrp.Lost += (id, fault) => switchboard.Send(conversation, new ReportReplyLost(id, fault));
        msrp.Closed += () =>
        {
            channel.Session = null;
            switchboard.Send(conversation, new Note("session-ended", conversation.Record.CallerLabel));
            dialog.HangUp();
        };
        dialog.Claim = transaction =>
        {
            if (ConveyedLocation.Of(transaction.Request).Combined is { } place)
            {
                switchboard.Send(conversation, new Locate(place, FixSource.Update));
            }

            var isText = transaction.Request.Method == "MESSAGE";
            if (isText)
            {
                _ = TakeInDialogAsync(conversation, transaction);
            }

            return isText;
        };
        switchboard.Send(conversation, new Attend());
    }

    // A client whose MSRP connection has failed may fall back on MESSAGE in the same dialog.
    private async Task TakeInDialogAsync(Interaction conversation, ServerTransaction message)
    {
        var request = message.Request;
        var parts = request.Parts().SelectMany(TextMessage.Unwrap).ToList();
        await reception.ReceiveAsync(conversation, $"{request.CallId} {request.CSeq}", parts);
        message.Respond(200);
    }
}
