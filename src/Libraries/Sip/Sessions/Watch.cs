namespace Ng911.Sip;

/// <summary>
/// The subscriber's side of a subscription (RFC 6665 §4.1). It renews itself until it ends. Used on the loop only.
/// </summary>
public sealed class Watch
{
    private readonly UserAgent _agent;
    private readonly SipRequest _subscribe;
    private readonly Action<SipRequest> _onNotify;
    private readonly TaskCompletionSource<string> _ended = new();
    private Dialog? _dialog;
    private Alarm? _timerN;
    private Alarm? _renewal;
    private TimeSpan _expiresAt;
    private bool _isEnding;

    internal Watch(UserAgent agent, SipRequest subscribe, Action<SipRequest> onNotify) =>
        (_agent, _subscribe, _onNotify) = (agent, subscribe, onNotify);

    /// <summary>Completes, with the reason, when no more notifications will come.</summary>
    public Task<string> Ended => _ended.Task;

    internal (string CallId, string? LocalTag) Key => (_subscribe.CallId, _subscribe.From.Tag);

    /// <summary>Asks for the state as it is now.</summary>
    public void Refresh()
    {
        _agent.Stack.Loop.AssertOnLoop();
        if (_dialog is not null && !_isEnding && !Ended.IsCompleted)
        {
            _ = SendAsync(InDialog(_subscribe.Headers["Expires"]!));
        }
    }

    public void End()
    {
        _agent.Stack.Loop.AssertOnLoop();
        // Before the first NOTIFY there is no dialog to end. Answering that NOTIFY with 481 ends the subscription.
        if (_dialog is null)
        {
            Finish("it was ended");
        }
        else if (!_isEnding && !Ended.IsCompleted)
        {
            _isEnding = true;
            _ = SendAsync(InDialog("0"));
        }
    }

    internal async Task SendAsync(SipRequest subscribe)
    {
        // §4.1.2.4, timer N: each SUBSCRIBE is followed by a NOTIFY.
        _timerN ??= _agent.Stack.Loop.After(Timers.Timeout, () => Finish("no notification came"));
        var response = await _agent.RequestAsync(subscribe, _dialog?.Peer);
        var left = _expiresAt - _agent.Stack.Loop.Elapsed;
        if (!response.IsSuccess && !_isEnding && !IsFatal(response) && left > TimeSpan.FromSeconds(2))
        {
            _timerN?.Cancel();
            _timerN = null;
            RenewAfter(left / 2);
        }
        else if (!response.IsSuccess)
        {
            Finish(response.IsLocal ? response.Reason : $"it answered {response.Status}");
        }
        else if (_renewal is not { IsSet: true })
        {
            RenewWithin(response.Headers.Number("Expires"));
        }
    }

    // §4.4.1: it is the NOTIFY that makes the dialog, and it may come before the 200.
    internal void Receive(ServerTransaction notify)
    {
        var request = notify.Request;
        if (_dialog is null)
        {
            _dialog = Dialog.AsServer(notify);
            _dialog.LocalSequence = _subscribe.CSeq.Number;
        }

        if (_dialog.RemoteTag != request.From.Tag)
        {
            notify.Respond(481);
            return;
        }

        if (!_dialog.Admit(notify))
        {
            return;
        }

        notify.Respond(200);
        _dialog.RefreshTarget(request);
        _timerN?.Cancel();
        _timerN = null;
        var (state, parameters) = Parameters.After(request.Headers["Subscription-State"] ?? "active");
        if (!_isEnding)
        {
            _onNotify(request);
        }

        if (state.Equals("terminated", StringComparison.OrdinalIgnoreCase))
        {
            Finish("the notifier ended it");
        }
        else
        {
            RenewWithin(uint.TryParse(parameters["expires"], out var seconds) ? seconds : null);
        }
    }

    // §4.1.2.2: after any other failure of a refresh, the subscription stays valid until it expires.
    private static bool IsFatal(SipResponse failure) =>
        failure.Status is 404 or 405 or 410 or 416 or (>= 480 and <= 485) or 489 or 501 or 604;

    private void RenewWithin(long? seconds)
    {
        if (seconds > 0)
        {
            var lifetime = TimeSpan.FromSeconds(Math.Min(seconds.Value, 86_400));
            _expiresAt = _agent.Stack.Loop.Elapsed + lifetime;
            RenewAfter(lifetime / 2);
        }
    }

    private void RenewAfter(TimeSpan delay)
    {
        _renewal?.Cancel();
        _renewal = Ended.IsCompleted ? null : _agent.Stack.Loop.After(delay, Refresh);
    }

    private SipRequest InDialog(string seconds)
    {
        _renewal?.Cancel();
        var request = _dialog!.CreateRequest("SUBSCRIBE");
        request.Headers.AddRange(_subscribe.Headers.Where(field => field.Is("Event") || field.Is("Accept")));
        request.Headers.Add("Expires", seconds);
        return request;
    }

    private void Finish(string reason)
    {
        _timerN?.Cancel();
        _renewal?.Cancel();
        _agent.Forget(this);
        _ended.TrySetResult(reason);
    }
}
