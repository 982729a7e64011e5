using Ng911.Emergency;
using Ng911.Media;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>Places one emergency call as RFC 6881 describes: map the location, send it with the INVITE, and talk.</summary>
public sealed class EmergencyCall(CallPlan plan, TimeProvider time, Action<CallStep> tell)
{
    // About 40 dB below full scale: above the noise of any codec, and below any speech.
    private const int AudibleLevel = 300;

    private static readonly TimeSpan KeyPause = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan CommaPause = TimeSpan.FromSeconds(1);

    private readonly long _began = time.GetTimestamp();
    private readonly Lock _typing = new();
    private volatile bool _heardAudio;
    private WavFile? _recording;
    private TypedLine? _typed;

    /// <summary>Raised on the first sound from the far end.</summary>
    public event Action? Heard;

    /// <param name="hangUp">Ends the call early, in good order.</param>
    /// <exception cref="IOException">The recording cannot be written. No call is placed then.</exception>
    public async Task<CallReport> PlaceAsync(CancellationToken hangUp = default)
    {
        using var recording = _recording = plan.RecordTo is null ? null : new WavFile(plan.RecordTo);
        using var routing = new CallerRouting(plan, time, Tell);
        var (phone, fault) = await routing.PrepareAsync(hangUp);
        using var handset = phone;
        return handset is null ? new CallReport(503, fault!, false) : await handset.Stack.Loop.InvokeAsync(async () =>
        {
            var (status, reason) = await CallAsync(routing.NextHop!, handset, routing, hangUp);
            var wasCalledBack = plan.CallbackWait > TimeSpan.Zero && await AwaitCallbackAsync(handset, routing, hangUp);
            await handset.SettleAsync();
            return new CallReport(status, reason, _heardAudio) { WasCalledBack = wasCalledBack };
        }).Unwrap();
    }

    private void Tell(string text) => tell(new CallStep(time.GetElapsedTime(_began), text));

    private async Task<(int Status, string Reason)> CallAsync(
        SipUri hop, Handset handset, CallerRouting routing, CancellationToken hangUp)
    {
        var invite = routing.Request("INVITE", handset, hop);
        using var line = OpenLine(handset);
        var session = handset.Agent.Call(
            invite, line.Media, [.. routing.Locate(invite), .. CrashDataFor(invite)], contactUser: plan.From);
        Tell($"INVITE {invite.Uri} sent to {hop}");

        (int Status, string Reason) outcome = (487, "Hung up before the answer");
        var answered = new TaskCompletionSource();
        var silence = handset.WatchFor(hop, Tell);
        session.Progressed += _ => silence.Cancel();
        session.Ended += _ => silence.Cancel();
        session.Progressed += response => Tell($"{response.Status} {response.Reason}");
        session.Answered += response =>
        {
            silence.Cancel();
            outcome = (response.Status, response.Reason);
            Tell($"{response.Status} {response.Reason}, audio in {session.Media.Streams[0].Formats[0].Remote.Encoding}");
            var texts = response.Parts().Where(part => part.MediaType == "text/plain");
            foreach (var text in texts.SelectMany(part => part.ReadText().Trim().Split('\n')))
            {
                Tell(text.Trim());
            }

            answered.TrySetResult();
        };
        var end = await ConverseAsync(session, answered.Task, line, handset.Stack.Loop, routing, hangUp);
        return end.Response is not { } refusal ? outcome
            : !hangUp.IsCancellationRequested && routing.HopAfter(hop, refusal) is { } next
                ? await CallAsync(next, handset, routing, hangUp)
            : (refusal.Status, refusal.Reason);
    }

    private async Task<bool> AwaitCallbackAsync(Handset handset, CallerRouting routing, CancellationToken hangUp)
    {
        var ringing = new TaskCompletionSource<ServerTransaction>();
        handset.Invited = invite => ringing.TrySetResult(invite);
        Tell("Waiting for a callback");
        await Task.WhenAny(ringing.Task, Task.Delay(plan.CallbackWait, time, hangUp));
        handset.Invited = null;
        if (ringing.Task is not { IsCompleted: true, Result: var callback })
        {
            return false;
        }

        using var line = OpenLine(handset);
        Tell($"{(Callback.IsMarked(callback.Request) ? "The PSAP calls back" : "A call comes")} from {callback.Request.From}");
        if (handset.Agent.Take(callback, line.Media, plan.From) is { } session)
        {
            session.Answer();
            await ConverseAsync(session, Task.CompletedTask, line, handset.Stack.Loop, routing, hangUp);
        }

        return true;
    }

    private async Task<SessionEnd> ConverseAsync(
        Session session, Task answered, Line line, EventLoop loop, CallerRouting routing, CancellationToken hangUp)
    {
        var ended = new TaskCompletionSource<SessionEnd>();
        using var over = new CancellationTokenSource();
        using var early = hangUp.Register(() => loop.Run(session.HangUp));
        session.Ended += end => ended.TrySetResult(end);
        session.Claim = transaction => transaction.Request.Method == "MESSAGE" && Handset.Read(transaction, Tell);
        if (await Task.WhenAny(ended.Task, answered) == answered)
        {
            loop.After(plan.Duration, session.HangUp);
            line.FarEnd.Play(plan.Audio ?? Sound.Tone(plan.Hertz, TimeSpan.FromSeconds(1)), loop: plan.Audio is null);
            line.FarEnd.SendText(plan.Typing is null ? "" : plan.Typing + "\n");
            _ = PressKeysAsync(line, over.Token);
            _ = routing.KeepUpdatingAsync(
                locate => session.SendAsync(session.PeerAllowsUpdate ? "UPDATE" : "INFO", locate), over.Token);
        }

        var ending = await ended.Task;
        await over.CancelAsync();
        Read("\n");
        Tell(ending switch
        {
            { Cause: SessionEndCause.Refused, Response: { } refusal } => $"{refusal.Status} {refusal.Reason}",
            { Cause: SessionEndCause.RemoteBye } => "The far end hung up",
            { Cause: SessionEndCause.Local } => "Hung up",
            _ => "The call was lost",
        });
        return ending;
    }

    private Line OpenLine(Handset handset)
    {
        var line = handset.OpenLine(Hear, hasText: plan.Typing is not null);
        line.FarEnd.TextTyped += Read;
        return line;
    }

    // RFC 8148 §7.
    private BodyPart[] CrashDataFor(SipRequest invite)
    {
        if (plan.CrashData is not { } document)
        {
            return [];
        }

        var id = $"{Tokens.New()}@caller.ng911.invalid";
        invite.Headers.Add("Call-Info", $"<cid:{id}>;purpose=EmergencyCallData.VEDS");
        var part = new BodyPart("application/EmergencyCallData.VEDS+xml", document, id);
        part.Headers.Add("Content-Disposition", "by-reference;handling=optional");
        return [part];
    }

    private async Task PressKeysAsync(Line line, CancellationToken over)
    {
        foreach (var key in plan.Keys)
        {
            await Task.Delay(key == ',' ? CommaPause : KeyPause, time, over);
            if (key != ',')
            {
                line.FarEnd.SendDigit(key);
                Tell($"Pressed {key}");
            }
        }
    }

    // Real-time text comes a few letters at a time, and is shown by the line.
    private void Read(string typed)
    {
        lock (_typing)
        {
            _typed ??= new TypedLine(line => Tell($"Typed to us: {line}"));
            _typed.Type(typed);
        }
    }

    private void Hear(ReadOnlySpan<short> frame)
    {
        _recording?.Add(frame);
        if (!_heardAudio && frame.ContainsAnyExceptInRange((short)-AudibleLevel, (short)AudibleLevel))
        {
            _heardAudio = true;
            Tell("Audio is coming back");
            Heard?.Invoke();
        }
    }
}
