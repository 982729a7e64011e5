using Ng911.Emergency;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Handles a report that a reply was not delivered. It may come after the conversation was released.</summary>
internal sealed class LostReplies(Switchboard switchboard, Handovers handovers, EventLoop loop) : ISubscriber
{
    private readonly SoftState<Interaction> _released = new(loop, TextReview.FollowFor, 10_000);

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (interaction.IsText && happened is Ended { Outcome: CallOutcome.Completed })
        {
            _released.Set(interaction.Conversation.Texter, interaction);
        }
    }

    public void Report(string texter, ReportReplyLost lost)
    {
        if (switchboard.ConversationWith(texter) is { } current)
        {
            switchboard.Send(current, lost);
            handovers.ReportLost(current, lost.LineId, lost.Fault);
            switchboard.Send(current, new Attend());
        }

        if (_released.Find(texter) is not { State: InteractionState.Ended } released
            || switchboard.Send(released, lost).Events is [])
        {
            return;
        }

        // The call-taker believes that the texter got the reply, so the conversation is reopened.
        var reply = released.Record.Timeline.Find(line => line.Id == lost.LineId)!;
        if (reply.Author == LineAuthor.CallTaker && switchboard.ConversationWith(texter) is null)
        {
            switchboard.Send(released, new Requeue("a reply was not delivered"));
            switchboard.Send(released, new Attend());
        }
    }
}
