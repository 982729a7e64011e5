using Ng911.Emergency;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Msrp;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Ties an INVITE for MSRP to its sender's conversation, which outlives the session until a call-taker releases it.
/// </summary>
internal sealed class TextSessions(Exchange exchange, MsrpListener listener, TextReception reception)
{
    /// <summary>An INVITE that also offers audio or real-time text is a call.</summary>
    public static bool IsOffered(SipRequest invite) => SessionDescription.Of(invite)?.Media is { } lines
        && lines.Any(MsrpSession.CanAnswer) && !lines.Any(line => line is { Kind: "audio" or "text", Port: not 0 });

    public void Admit(ServerTransaction invite)
    {
        var address = exchange.MediaAddressToward(invite.Source.Address);
        var msrp = listener.Open(address);
        var media = new OfferAnswer(address, [], _ => null)
        {
            AnswerOther = line => MsrpSession.CanAnswer(line) ? msrp.Answer(line) : null,
        };
        if (exchange.Agent.Take(invite, media) is not { } dialog)
        {
            msrp.Close();
            return;
        }

        dialog.Ended += _ => msrp.Close();
        if (exchange.Switchboard.ServiceOf(invite.Request).IsTest)
        {
            msrp.Closed += dialog.HangUp;
            _ = AnswerTestAsync(msrp, reception.ReportOn(invite.Request));
        }
        else
        {
            Join(reception.ConversationFor(invite.Request), msrp, dialog);
        }

        dialog.Answer();
    }

    private static async Task AnswerTestAsync(MsrpSession msrp, string report)
    {
        await msrp.SendAsync(Tokens.New(), report);
        msrp.Close();
    }

    private void Join(Conversation conversation, MsrpSession msrp, Session dialog)
    {
        conversation.Session?.Close();
        conversation.Session = msrp;
        msrp.Receive = (id, parts) => reception.ReceiveAsync(conversation, id, parts);
        msrp.Lost += conversation.MarkLost;
        msrp.Closed += () =>
        {
            conversation.Session = null;
            conversation.Note("session-ended", conversation.Record.CallerLabel);
            dialog.HangUp();
        };
        dialog.Claim = transaction =>
        {
            if (ConveyedLocation.Of(transaction.Request).Combined is { } place)
            {
                conversation.Locate(place);
            }

            return false;
        };
        exchange.Texts.Attend(conversation);
    }
}
