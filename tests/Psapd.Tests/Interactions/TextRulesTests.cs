using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using static Ng911.Psapd.Tests.Model;

namespace Ng911.Psapd.Tests;

public class TextRulesTests
{
    private static readonly Answer AnnAnswers = new(Ann, CallTakerStatus.Available);

    [Fact]
    public void Release_IsRefusedIfATextHasComeSinceTheVersionSeen()
    {
        var text = Text().Do(AnnAnswers);
        var seen = text.It.Version;

        text.Do(Line("in-2", "he has a knife"), new Attend());

        Assert.Equal(409, text.Send(new Release(Ann, seen)).Refusal?.Status);
        Assert.Equal(InteractionState.Ended, text.Do(new Release(Ann, seen + 1)).It.State);
    }

    [Fact]
    public void Text_ThatCrossesWithTheRelease_OpensTheConversationAgain()
    {
        var text = Text().Do(AnnAnswers, new Release(Ann), Line("in-2", "wait"), new Attend()).It;

        Assert.Equal((true, null), (text.IsInQueue, text.Record.Outcome));
        Assert.Equal(["help", "wait"], text.UnansweredLines.Select(line => line.Text));
    }

    [Fact]
    public void Reply_ByACallTakerWithThePsapsName_StillCountsAsAnAnswer()
    {
        var monroe = new Actor("Monroe");
        var text = Text().Do(new AskToWait());
        Assert.Single(text.It.UnansweredLines);

        text.Do(new Answer(monroe, CallTakerStatus.Available), new Say(monroe, "Where are you?", Station.Console));

        Assert.Empty(text.It.UnansweredLines);
    }

    [Fact]
    public void AbsentHolder_GetsItBackByWritingUnlessAnotherHasTakenIt()
    {
        var text = Text().Do(AnnAnswers, new Requeue("gone", IsHolderAbsent: true), new Offer("bob"));
        var reply = new Say(Ann, "Still here", Station.Phone);

        Assert.Equal(403, text.Reloaded().Do(new ConfirmHolder()).Send(reply).Refusal?.Status);
        Assert.Equal(("ann", Station.Phone), (text.Do(reply).It.Holder!.Name, text.It.Conversation!.Station));
    }

    [Fact]
    public void Handover_OvertakenByAChangeOfHands_LeavesTheConversationHere()
    {
        var text = Text().Do(AnnAnswers);
        var begun = text.Send(new AddParty(Ann, Police, IsTransfer: true)).Events.OfType<HandoverBegun>().Single();
        var complete = new CompleteHandover(Police, begun.LastLineId, text.It.Conversation!.Turn);

        Assert.Equal(486, text.Reloaded().Do(new Answer(Sue, CallTakerStatus.Away)).Send(complete).Refusal?.Status);
        Assert.Equal("next", text.Do(complete, Line("in-2", "next"), new Attend()).It.NextToRelay?.Text);
        Assert.Equal(InteractionState.Forwarded, text.It.State);
    }

    [Fact]
    public void Machine_IsSentNeitherAWaitNoticeNorAGoodbye()
    {
        var text = new Model(Interaction.ForText(RecordOf(CallKind.Text), "sensor"));

        text.Do(new Arrive(), new ReceiveLine("in-1", LineAuthor.Machine, "Alert", "Smoke"), new Attend(), new AskToWait());
        text.Do(AnnAnswers, new Release(Ann));

        Assert.Empty(text.Events.OfType<ReplyWritten>());
    }

    [Fact]
    public void Commands_ThatOnlyACallCanTake_AreRefused() => Assert.All<Command>(
        [new Hold(Sue, true), new Mute(Sue, "caller", true), new RemoveParty(Sue, "caller"), new End(CallOutcome.Completed)],
        command => Assert.Equal(404, Text().Send(command).Refusal?.Status));
}
