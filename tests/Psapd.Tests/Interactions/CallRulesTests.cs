using System.Diagnostics;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;
using static Ng911.Psapd.Tests.Model;

namespace Ng911.Psapd.Tests;

public class CallRulesTests
{
    private const string Caller = "+12025550101";

    [Fact]
    public void Call_FromArrivalToRelease_PassesThroughEachStateAndLogsEachStep()
    {
        var call = Call().Do(new AskToWait()).Connect(Caller).Do(new Offer("ann")).Connect("ann")
            .Do(new Hold(Ann, true), new Hold(Ann, false), new Release(Ann));

        Assert.Equal(
            "Waiting Ringing Active Held Active Ended",
            string.Join(' ', call.Events.OfType<Changed>().Where(change => change.From != change.To)
                .Select(change => change.To)));
        Assert.Equal(
            "arrived queued joined invited joined held resumed left left ended",
            string.Join(' ', call.It.Record.Timeline.Select(line => line.Kind)));
        Assert.Equal((CallOutcome.Completed, "ann"), (call.It.Record.Outcome, call.It.Record.AnsweredBy));
    }

    [Theory]
    [InlineData(false, SessionEndCause.RemoteBye, "completed")]
    [InlineData(true, SessionEndCause.RemoteBye, "abandoned")]
    [InlineData(false, SessionEndCause.Lost, "dropped")]
    public void Caller_Leaves_IsOwedACallbackUnlessSomeoneWasListening(bool isHeld, SessionEndCause cause, string outcome)
    {
        var record = Call().Answered().Do(new Hold(Ann, isHeld)).Leave(Caller, cause).It.Record;

        Assert.Equal((outcome, outcome != "completed"), (Words.Of(record.Outcome!.Value), record.IsOwedCallback));
    }

    [Fact]
    public void CallTaker_IsLostWhileHolding_TheCallerReturnsToTheQueueOffHold()
    {
        var call = Call().Answered().Do(new Hold(Ann, true)).Leave("ann", SessionEndCause.Lost).It;

        Assert.Equal((true, false), (call.IsInQueue, call.IsHeld));
    }

    [Fact]
    public void CallTaker_WhoseMediaHasFailed_NoLongerCountsAsAttending()
    {
        var call = Call().Answered();

        call.Do(new ReportMedia(call.IdOf("ann"), new(["audio"]) { IsSilent = true, HasFailed = true }));

        Assert.True(call.It.IsInQueue);
    }

    [Fact]
    public void Transfer_ReleasesItsSenderAndLiftsTheHoldOnlyWhenTheNewPartyAnswers()
    {
        var call = Call().Answered().Do(new Hold(Ann, true), new AddParty(Ann, Police, IsTransfer: true));
        call.Leave("Police", SessionEndCause.Refused).Do(new AddParty(Ann, Police, IsTransfer: true));
        Assert.Equal(InteractionState.Held, call.It.State);

        call.Connect("Police");

        Assert.Equal([Caller, "Police"], call.It.Parties.Select(party => party.Name));
        Assert.Equal(InteractionState.Active, call.It.State);
    }

    [Fact]
    public void Guest_DoesNotKeepTheCallWhenTheCallTakerLeaves()
    {
        var call = Call().Answered().Do(new AddParty(Ann, Police, IsGuest: true)).Connect("Police").Do(new Release(Ann));

        Assert.Equal((InteractionState.Ended, 0), (call.It.State, call.It.Parties.Count));
    }

    [Fact]
    public void AddParty_ByTheConsoleOrByAPhone_IsForThoseWhoAttendTheCall()
    {
        var call = Call().Answered().Do(new Supervise(Sue, LegRole.Listener, CallTakerStatus.Away)).Connect("sue");
        Actor PhoneOf(string name) => Actor.Of(call.It.Find(call.IdOf(name))!);

        Actor[] senders = [Bob, PhoneOf(Caller), PhoneOf("sue"), Ann, PhoneOf("ann"), Sue];

        Assert.Equal(
            [403, 403, 403, null, null, null], senders.Select(by => call.Send(new AddParty(by, Police)).Refusal?.Status));
    }

    [Fact]
    public void AddParty_WhoseSenderIsLostDuringTheLookUp_StillRingsTheResponder()
    {
        var call = Call().Answered().Leave("ann", SessionEndCause.Lost);

        Assert.Equal(403, call.Send(new AddParty(Ann, Police)).Refusal?.Status);
        Assert.Equal("Police", call.Send(new AddParty(Ann, Police) { WasAuthorised = true }).Party?.Name);
    }

    [Fact]
    public void Command_ThatNoRuleCarriesOut_ThrowsAndIsNotIgnored() =>
        Assert.All([Call(), Text()], model => Assert.Throws<UnreachableException>(() => model.Send(new Unknown(Sue))));

    [Fact]
    public void CovertSupervisor_CannotBeMutedOrRemovedByACallTaker()
    {
        var call = Call().Answered().Do(new Supervise(Sue, LegRole.Whisperer, CallTakerStatus.Away)).Connect("sue");

        Assert.Equal(404, call.Send(new RemoveParty(Ann, call.IdOf("sue"))).Refusal?.Status);
        Assert.Equal(404, call.Send(new Mute(Ann, call.IdOf("sue"), true)).Refusal?.Status);
        Assert.False(call.It.Caller!.Hears(call.It.Find(call.IdOf("sue"))!));
    }

    [Fact]
    public void Answer_IsForTheOneRungOrForAFreeCallTakerWhileItWaits()
    {
        var call = Call();
        Assert.Equal(486, call.Send(new Answer(Bob, CallTakerStatus.Busy)).Refusal?.Status);

        call.Do(new Offer("ann"));

        Assert.Equal(486, call.Send(new Answer(Bob, CallTakerStatus.Available)).Refusal?.Status);
        Assert.IsType<PickUpRequested>(call.Send(new Answer(Ann, CallTakerStatus.Ringing)).Events[0]);
    }

    [Fact]
    public void Dismissal_TakesTheCallOutOfTheQueueUntilItIsCancelled()
    {
        var call = Call().Do(new AskToWait(), new Offer("ann"), new Dismiss(CallOutcome.Duplicate));
        Assert.Equal((InteractionState.Closing, 1), (call.It.State, call.It.Parties.Count));

        Assert.Equal(CallOutcome.Duplicate, call.Reloaded().Leave(Caller).It.Record.Outcome);
        Assert.True(call.Do(new CancelDismissal()).It.IsInQueue);
    }

    [Fact]
    public void Callback_RingsTheCallerOnlyOnceTheCallTakerIsOnTheLine()
    {
        var callee = new Destination(Caller, SipUri.Parse("sip:+12025550101@gw.example"));
        var call = new Model(new Interaction { Record = RecordOf(CallKind.Callback), Callee = callee });
        Assert.Null(call.Do(new Arrive(), new RingPlacer("ann")).It.Caller);

        call.Connect("ann").Leave(Caller, SessionEndCause.Refused);

        Assert.Equal(CallOutcome.Unanswered, call.It.Record.Outcome);
        Assert.Empty(call.Events.OfType<CallerReached>());
    }

    [Fact]
    public void Typing_BecomesLinesAndLosesNothingWhenItsSenderLeaves()
    {
        var call = Call().Answered().Do(new ReportTyping(Caller, "fire\u2028thirs"), new ReportTyping(Caller, "\bd floor"));

        call.Leave(Caller).Do(new ReportTyping(Caller, "hurry"));

        Assert.Equal(["fire", "third floor", "hurry"],
            call.It.Record.Timeline.Where(line => line.Kind == "text").Select(line => line.Text));
    }

    private sealed record Unknown(Actor By) : Control(By);
}
