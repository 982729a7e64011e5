using Ng911.Psapd.Records;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

/// <summary>Thousands of random events, several often on the wire at once so that they race.</summary>
public class RandomShiftTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Shift_OfRandomEvents_LosesNoCallerKeepsNoneWaitingAndLeaksNoPort(int seed)
    {
        await using var centre = await SimulatedCentre.StartAsync(
            "\"MaxQueue\": 5, \"WrapUp\": \"00:00:03\", \"MediaTimeout\": \"99:00:00\"");
        var shift = new Shift(centre, new Random(seed));
        foreach (var name in (string[])["ann", "bob", "cy", "di"])
        {
            shift.Seat(await centre.PhoneAsync(name));
        }

        for (var step = 0; step < 1500; step++)
        {
            await shift.StepAsync();
            Assert.Empty(await centre.SeeAsync(shift.Faults));
        }

        shift.HangUpEveryCaller();
        var outcomes = (await centre.Part<CallHistory>().SelectAsync("1 = 1"))
            .ToLookup(call => call.Outcome, call => call.CallerKey);
        var listed = await centre.SeeAsync(psap => psap.Callbacks.Entries.Select(entry => entry.Call.CallerKey).Order().ToList());

        Assert.Equal((0, 0), await centre.SeeAsync(psap => (psap.Switchboard.Calls.Count, psap.Mixer.PortsInUse)));
        Assert.Equal(shift.Callers.Select(caller => caller.Peer.User).Order(), outcomes.SelectMany(keys => keys).Order());
        CallOutcome[] owed = [CallOutcome.Abandoned, CallOutcome.Dropped, CallOutcome.Overflow];
        Assert.Equal(owed.SelectMany(outcome => outcomes[outcome]).Order(), listed);
        Assert.Empty(outcomes[CallOutcome.Completed].Except(shift.PickedUp));
        Assert.All(
            [CallOutcome.Completed, CallOutcome.Abandoned, CallOutcome.Overflow],
            outcome => Assert.True(outcomes[outcome].Count() > 5));
    }

    private sealed class Caller(Peer peer, Wire invite)
    {
        public Peer Peer => peer;

        public Wire Invite => invite;

        public PeerDialog? Dialog { get; set; }

        public bool WantsOut { get; set; }

        public bool IsGone { get; set; }
    }

    private sealed class Shift(SimulatedCentre centre, Random random)
    {
        private readonly List<Peer> _phones = [];
        private readonly List<(Peer Phone, Wire Invite)> _ringing = [];
        private readonly List<PeerDialog> _talking = [];

        public List<Caller> Callers { get; } = [];

        /// <summary>The callers whose call some phone answered.</summary>
        public HashSet<string?> PickedUp { get; } = [];

        public void Seat(Peer phone)
        {
            _phones.Add(phone);
            phone.Intercept = message =>
            {
                if (message.Method == "INVITE")
                {
                    _ringing.Add((phone, message));
                }
                else if (message.Method is "BYE" or "CANCEL" or "NOTIFY")
                {
                    // A cancelled INVITE stays among those ringing, so that its answer can cross the CANCEL.
                    message.Reply(200);
                    _talking.RemoveAll(dialog => message.Method == "BYE" && dialog.CallId == message.CallId);
                }

                return !message["CSeq"].EndsWith("REGISTER", StringComparison.Ordinal);
            };
        }

        public async Task StepAsync()
        {
            for (var burst = random.Next(1, 4); burst > 0; burst--)
            {
                await (random.Next(100) switch
                {
                    < 12 => Do(Dial),
                    < 18 => Do(() => HangUp(Any(Callers.FindAll(caller => !caller.IsGone)))),
                    < 55 => Do(RespondAtAPhone),
                    < 65 => Do(() => Take(_talking)?.Send("BYE")),
                    < 72 => Do(() => Any(_talking)?.Send("REFER", [$"Refer-To: <sip:{Any(_phones)!.User}@127.0.0.1>"])),
                    < 76 => Do(() => Any(_talking)?.Send(
                        "UPDATE", [SdpType], Sdp(9, "0", random.Next(2) == 0 ? "a=sendonly" : "a=sendrecv"))),
                    < 80 => OnLoop(psap => psap.Roster.SetAway(psap.Roster.Find(Any(_phones)!.User)!, random.Next(4) == 0)),
                    < 83 => centre.RegisterAsync(Any(_phones)!, Any([0, 5, 3600, 3600])),
                    _ => Do(() => centre.Network.Advance(random.Next(40) / 10.0)),
                });
            }
        }

        public List<string> Faults(PsapParts psap)
        {
            var calls = psap.Switchboard.Calls.ToDictionary(call => call.Record.CallerKey!);
            return
            [
                .. psap.Distributor.Waiting.SelectMany(call =>
                    psap.Roster.Available.Select(free => $"{call.Record.CallerKey} waits beside {free.Name}")),
                .. calls.Values
                    .Where(call => !psap.Distributor.Waiting.Contains(call) && !call.Parties.Any(party => party.Serves))
                    .Select(call => $"{call.Record.CallerKey} is neither queued nor with anyone"),
                .. Callers.Where(caller => caller.IsGone == calls.ContainsKey(caller.Peer.User))
                    .Select(caller => $"{caller.Peer.User} and the PSAP disagree on whether the call is up"),
                .. psap.Roster.All.Where(callTaker => callTaker.Calls.Count > 1)
                    .Select(callTaker => $"{callTaker.Name} has two calls"),
            ];
        }

        public void HangUpEveryCaller()
        {
            Callers.ForEach(HangUp);
            centre.Network.Advance(40);
        }

        private static Task Do(Action action)
        {
            action();
            return Task.CompletedTask;
        }

        private static void HangUp(Caller? caller)
        {
            if (caller is { IsGone: false, WantsOut: false })
            {
                caller.WantsOut = true;
                _ = caller.Dialog?.Send("BYE") ?? caller.Peer.Send(caller.Invite.Sibling("CANCEL"), SimulatedCentre.At);
            }
        }

        private Task OnLoop(Action<PsapParts> action) => centre.Psap.Loop.InvokeAsync(() => action(centre.Psap));

        private T? Any<T>(List<T> items) => items.Count == 0 ? default : items[random.Next(items.Count)];

        private T? Take<T>(List<T> items) => Any(items) is { } item && items.Remove(item) ? item : default;

        private void Dial()
        {
            var (peer, invite) = centre.Dial();
            var caller = new Caller(peer, invite);
            Callers.Add(caller);
            peer.Intercept = message =>
            {
                var isInvite = message["CSeq"].EndsWith("INVITE", StringComparison.Ordinal);
                if (isInvite && message.Status == 200)
                {
                    (caller.Dialog = new PeerDialog(peer, message)).Send("ACK");
                    _ = caller.WantsOut ? caller.Dialog.Send("BYE") : null;
                }

                _ = message.Method == "BYE" ? message.Reply(200) : null;
                caller.IsGone |= (isInvite && message.Status >= 300) || message["CSeq"].EndsWith("BYE", StringComparison.Ordinal);
                return true;
            };
        }

        private void RespondAtAPhone()
        {
            if (Take(_ringing) is not ({ } phone, { } invite))
            {
                return;
            }

            var status = Any([180, 180, 200, 200, 200, 200, 415, 486, 603, 0]);
            if (status != 0)
            {
                invite.Reply(status, [phone.Contact, SdpType], status == 200 && random.Next(10) > 0 ? Sdp() : "");
            }

            if (status == 180)
            {
                _ringing.Add((phone, invite));
            }
            else if (status == 200)
            {
                _talking.Add(new PeerDialog(phone, invite));
                PickedUp.Add(invite.Find(@"From:.*<sip:(\+\d+)@"));
            }
        }
    }
}
