using System.Net;
using System.Net.Sockets;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>Places one emergency call as RFC 6881 describes: map the location, send it with the INVITE, and talk.</summary>
public sealed class EmergencyCall(CallPlan plan, TimeProvider time, Action<CallStep> tell)
{
    // About 40 dB below full scale: above the noise of any codec, and below any speech.
    private const int AudibleLevel = 300;

    private static readonly TimeSpan LostLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan HangUpLimit = TimeSpan.FromSeconds(3);

    private readonly long _began = time.GetTimestamp();
    private volatile bool _heardAudio;

    /// <summary>Raised on the first sound from the far end.</summary>
    public event Action? Heard;

    /// <param name="hangUp">Ends the call early, in good order.</param>
    public async Task<CallReport> PlaceAsync(CancellationToken hangUp = default)
    {
        if ((await MapAsync(hangUp) ?? plan.Proxy) is not { } nextHop)
        {
            return new CallReport(503, "There is no proxy to send the call to", false);
        }

        if (await AddressOfAsync(nextHop) is not { } address)
        {
            return new CallReport(503, $"{nextHop.Host} has no address", false);
        }

        using var handset = new Handset(LocalAddresses.Toward(address), time);
        var (status, reason) = await handset.Stack.Loop.InvokeAsync(() => TalkAsync(handset, nextHop, hangUp)).Unwrap();
        return new CallReport(status, reason, _heardAudio);
    }

    private static async Task<IPAddress?> AddressOfAsync(SipUri uri)
    {
        try
        {
            return uri.Address ?? (await Dns.GetHostAddressesAsync(uri.Host)).MinBy(address => address.AddressFamily);
        }
        catch (SocketException)
        {
            return null;
        }
    }

    private void Tell(string text) => tell(new CallStep(time.GetElapsedTime(_began), text));

    private async Task<SipUri?> MapAsync(CancellationToken cancellation)
    {
        if (plan is not { Lost: { } server, Place: { } place })
        {
            return null;
        }

        using var lost = new LostClient([server], time);
        var answer = await lost.FindServiceAsync(place, plan.Service.MappedAs, LostLimit, cancellation);
        var nextHop = answer.Mapping is null ? null : RouteChooser.NextHopIn(answer.Mapping);
        Tell(nextHop is null
            ? $"LoST gave no mapping: {answer.Fault ?? "it has no sip URI"}"
            : $"LoST maps the location to {nextHop}");
        return nextHop;
    }

    private async Task<(int Status, string Reason)> TalkAsync(Handset handset, SipUri nextHop, CancellationToken hangUp)
    {
        var loop = handset.Stack.Loop;
        var self = handset.Stack.Listeners[0].ToUri(plan.From);
        var dialled = plan.Dial is null ? plan.Service.Uri : nextHop.WithUser(plan.Dial);
        var invite = SipRequest.Create("INVITE", dialled, new NameAddress(self));
        invite.Headers.Add("Route", $"<{nextHop.WithoutHeaders().With("lr")}>");
        BodyPart[] parts = plan.Place is null
            ? []
            : [ConveyedLocation.Refer(invite, plan.Place, self.ToString(), "caller.ng911.invalid")];
        var session = handset.Agent.Call(invite, handset.OpenLine(plan.Hertz, Hear).Media, parts, contactUser: plan.From);
        Tell($"INVITE {invite.Uri} sent to {nextHop}");

        (int Status, string Reason) outcome = (487, "Hung up before the answer");
        var ended = new TaskCompletionSource();
        session.Progressed += response => Tell($"{response.Status} {response.Reason}");
        session.Answered += response =>
        {
            outcome = (response.Status, response.Reason);
            Tell($"{response.Status} {response.Reason}, audio in {session.Media.Streams[0].Formats[0].Remote.Encoding}");
            var texts = response.Parts().Where(part => part.MediaType == "text/plain");
            foreach (var line in texts.SelectMany(part => part.ReadText().Trim().Split('\n')))
            {
                Tell(line.Trim());
            }

            loop.After(plan.Duration, session.HangUp);
        };
        session.Ended += end =>
        {
            outcome = end.Response is { } refusal ? (refusal.Status, refusal.Reason) : outcome;
            Tell(end.Cause switch
            {
                SessionEndCause.Refused => $"{outcome.Status} {outcome.Reason}",
                SessionEndCause.RemoteBye => "The far end hung up",
                SessionEndCause.Local => "Hung up",
                _ => "The call was lost",
            });
            ended.SetResult();
        };
        using var early = hangUp.Register(() => loop.Run(session.HangUp));
        await ended.Task;

        // The BYE or CANCEL may still need repeating.
        for (var until = loop.Elapsed + HangUpLimit; handset.Stack.IsAwaitingResponse && loop.Elapsed < until;)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(5), time, CancellationToken.None);
        }

        return outcome;
    }

    private void Hear(ReadOnlySpan<short> frame)
    {
        if (!_heardAudio && frame.ContainsAnyExceptInRange((short)-AudibleLevel, (short)AudibleLevel))
        {
            _heardAudio = true;
            Tell("Audio is coming back");
            Heard?.Invoke();
        }
    }
}
