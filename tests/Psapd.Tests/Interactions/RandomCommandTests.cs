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
                var result = model.Send(command);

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
        return random.Next(it.IsText ? 8 : 0, it.IsText ? 26 : 18) switch
        {
            < 4 => new ReportProgress(party, Of(180, 200, 200, 200), "Phone"),
            4 => new ReportLeft(party, Of(SessionEndCause.RemoteBye, SessionEndCause.Lost, SessionEndCause.Refused), 486, "Busy"),
            5 => Of<Command>(new ReportBye(party, isSet), new ReportTyping("ann", "a\u2028b"), new ReportKey('1')),
            6 => new ReportMedia(party, new(["audio", "text"]) { IsHolding = isSet, HasFailed = Of(true, false, false) }),
            7 => Of<Command>(
                new Dismiss(CallOutcome.Duplicate), new CancelDismissal(), new CancelDismissal(), new End(CallOutcome.CutOff)),
            8 or 9 => it.IsInQueue ? new Offer(by.Name) : new AskToWait(),
            10 => new Answer(by, Of(CallTakerStatus.Available, CallTakerStatus.Offline)),
            11 => new AddParty(by, Of(Police, Colleague("bob")), IsGuest: Of(true, false, false), IsTransfer: isSet),
            12 => Of<Command>(new RemoveParty(by, party), new Mute(by, party, isSet)),
            13 or 14 => new Hold(by, Of(true, true, false)),
            15 => new Release(by),
            16 => Of<Command>(new Say(by, "Where?", Station.Console), new Supervise(Sue, LegRole.Listener, CallTakerStatus.Away)),
            17 => new Locate(new Place { Shape = new PointShape(new(43, -77 - random.Next(3))) }, FixSource.Update),
            18 => Line($"in-{random.Next()}", "more"),
            19 => new Attend(),
            20 => Of<Command>(new ConfirmHolder(), new CountMiss(), new StopWithholding()),
            21 => new Requeue("gone", isSet),
            22 => new CompleteHandover(Police, it.Record.Timeline[^1].Id, it.Conversation!.Turn),
            23 => new StopForwarding(),
            24 => new ReportReplyLost(it.Record.Timeline[^1].Id, "lost"),
            _ => new ReportRelayed(it.Record.Timeline[^1].Id),
        };
    }
}
