using Ng911.Location;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;
using static Ng911.Psapd.Tests.Model;

namespace Ng911.Psapd.Tests;

/// <summary>Commands in any order, sensible or not, from anyone.</summary>
public class RandomCommandTests
{
    private const int Runs = 400;
    private const int Steps = 40;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Caller_IsAlwaysQueuedWithSomeoneOrAccountedFor(bool isText)
    {
        HashSet<CallOutcome?> outcomes = [];
        for (var seed = 0; seed < Runs; seed++)
        {
            var (model, random) = (isText ? Text() : Call(), new Random(seed));
            for (var step = 0; step < Steps; step++)
            {
                var (command, state, version) = (Any(model.It, random), model.It.State, model.It.Version);
                var isLineLost = command is ReportLeft { Cause: SessionEndCause.Lost } && model.It.Dismissal is null;
                var result = model.Send(command);

                Assert.False(
                    isLineLost && result.Events.Contains(new Ended(CallOutcome.Completed)),
                    $"Seed {seed}: a lost line ended the call with no callback");
                Assert.True(IsLookedAfter(model.It), $"Seed {seed}: after {command} the caller is lost in {model.It.State}");
                Assert.True(result.Refusal is null || (state, version) == (model.It.State, model.It.Version));
                Assert.True(isText || state != InteractionState.Ended || model.It.State == state);
                outcomes.Add(model.It.Record.Outcome);
            }

            // The roster and the legs go by these events, so each party that came must also be seen to go.
            var present = model.Events.OfType<PartyAdded>().Select(added => added.Party)
                .Except(model.Events.OfType<PartyLeft>().Select(left => left.Party));
            Assert.True(isText || present.SequenceEqual(model.It.Parties));
        }

        Assert.Equal(isText ? 3 : 6, outcomes.Count);
    }

    [Fact]
    public void Interaction_SavedInAnyStateAndLoaded_GoesOnToTheSameResult()
    {
        HashSet<(bool, InteractionState)> savedIn = [];
        for (var seed = 0; seed < Runs; seed++)
        {
            var (isText, random) = (int.IsEvenInteger(seed), new Random(seed));
            var original = seed switch
            {
                0 => new Model(Interaction.ForText(RecordOf(CallKind.Text), "+12025550101")).Do(new Arrive()),
                1 => new Model(new Interaction { Record = RecordOf(CallKind.Callback), Callee = Police }).Do(new Arrive()),
                _ => isText ? Text() : Call(),
            };
            for (var step = 0; step < seed / 2 % 25; step++)
            {
                original.Send(Any(original.It, random));
            }

            savedIn.Add((isText, original.It.State));
            var loaded = original.Reloaded();
            for (var step = 0; step < 20; step++)
            {
                var command = Any(original.It, random);
                Assert.Equal(Describe(original.Send(command)), Describe(loaded.Send(command)));
            }

            Assert.Equal(InteractionJson.Save(original.It), InteractionJson.Save(loaded.It));
            Assert.Equal(original.It.Record.Timeline, loaded.It.Record.Timeline);
            Assert.Equal(original.It.Record.Trail, loaded.It.Record.Trail);
        }

        // A call is never forwarded, and a conversation is never held or closing.
        Assert.Equal((2 * Enum.GetValues<InteractionState>().Length) - 3, savedIn.Count);
    }

    private static string Describe(CommandResult result) =>
        $"{result.Refusal} {result.Party?.Id} {string.Join(' ', result.Events.Select(happened => happened.GetType().Name))}";

    private static bool IsLookedAfter(Interaction it) => it.State switch
    {
        InteractionState.Forwarded => it.Conversation?.ForwardTo is not null,
        InteractionState.Closing => it.Dismissal is not null,

        // A call ends with no callback only by someone's choice: ours, the caller's while attended, or theirs at the IVR.
        InteractionState.Ended => it.Record.IsOwedCallback
            || it.Record.Outcome is CallOutcome.Duplicate or CallOutcome.Transferred
            || it.Record.AnsweredAt is not null
            || it.Record.Timeline.Exists(line => line.Text is "local" or "487 Request Terminated"),
        _ => it.Caller is not null && it.IsInQueue != it.Attendants.Any(),
    };

    private static Command Any(Interaction it, Random random)
    {
        T Of<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var party = it.Parties.Count > 0 ? it.Parties[random.Next(it.Parties.Count)].Id : "gone";
        var (by, isSet) = (Of(Ann, Ann, Bob, Sue), Of(true, false));
        var line = it.Record.Timeline[^1].Id;

        // A command that is listed twice is drawn twice as often.
        Command[] forBoth =
        [
            it.IsInQueue ? new Offer(by.Name) : new AskToWait(),
            it.IsInQueue ? new Offer(by.Name) : new AskToWait(),
            new Answer(by, Of(CallTakerStatus.Available, CallTakerStatus.Offline)),
            new AddParty(by, Of(Police, Colleague("bob")), IsGuest: Of(true, false, false), IsTransfer: isSet),
            Of<Command>(new RemoveParty(by, party), new Mute(by, party, isSet)),
            new Hold(by, true),
            new Hold(by, isSet),
            new Release(by),
            Of<Command>(new Say(by, "Where?", Station.Console), new Supervise(Sue, LegRole.Listener, CallTakerStatus.Away)),
            new Locate(new Place { Shape = new PointShape(new(43, -77 - random.Next(3))) }, FixSource.Update),
        ];
        Command[] forCalls =
        [
            .. Enumerable.Repeat(new ReportProgress(party, Of(180, 200, 200, 200), "Phone"), 4),
            new ReportLeft(party, Of(SessionEndCause.RemoteBye, SessionEndCause.Lost, SessionEndCause.Refused), 486, "Busy"),
            Of<Command>(new ReportBye(party, isSet), new ReportTyping("ann", "a\u2028b"), new ReportKey('1')),
            new ReportMedia(party, new(["audio", "text"]) { IsHolding = isSet, HasFailed = Of(true, false, false) }),
            Of<Command>(
                new Dismiss(CallOutcome.Duplicate), new CancelDismissal(), new CancelDismissal(), new End(CallOutcome.CutOff)),
        ];
        Command[] forTexts =
        [
            Line($"in-{random.Next()}", "more"),
            new Attend(),
            Of<Command>(new ConfirmHolder(), new CountMiss(), new StopWithholding()),
            new Requeue("gone", isSet),
            new CompleteHandover(Police, line, it.Conversation?.Turn ?? 0),
            new StopForwarding(),
            new ReportReplyLost(line, "lost"),
            new ReportRelayed(line),
        ];
        return Of<Command>([.. forBoth, .. it.IsText ? forTexts : forCalls]);
    }
}
