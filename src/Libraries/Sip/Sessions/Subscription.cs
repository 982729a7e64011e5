namespace Ng911.Sip;

/// <summary>
/// The notifier's side of a subscription (RFC 6665). Only one NOTIFY is outstanding at a time, and each carries the current
/// state, so a subscriber never sees states out of order. Used on the loop only.
/// </summary>
public sealed class Subscription
{
    private const int LongestSeconds = 3600;

    private readonly UserAgent _agent;
    private readonly Dialog _dialog;
    private readonly Func<BodyPart> _state;
    private readonly string? _contactUser;
    private readonly string _event;
    private Alarm? _expiry;
    private TimeSpan _expiresAt;
    private string? _endReason;
    private bool _isSending;
    private bool _isStale;

    internal Subscription(
        UserAgent agent, Dialog dialog, ServerTransaction transaction, Func<BodyPart> state, string? contactUser)
    {
        (_agent, _dialog, _state, _contactUser) = (agent, dialog, state, contactUser);
        (_event, Key) = (EventOf(transaction.Request), KeyOf(transaction));
    }

    public bool IsEnded => _endReason is not null;

    internal string Key { get; }

    private EventLoop Loop => _agent.Stack.Loop;

    /// <summary>Tells the subscriber that the state has changed.</summary>
    public void Notify()
    {
        Loop.AssertOnLoop();
        if (!IsEnded)
        {
            _ = SendAsync();
        }
    }

    /// <summary>Ends the subscription with a final NOTIFY.</summary>
    public void End() => End("noresource");

    internal static string KeyOf(ServerTransaction transaction) =>
        $"{transaction.Request.CallId} {transaction.Tag} {EventOf(transaction.Request)}";

    internal void Renew(ServerTransaction transaction)
    {
        var isRefer = transaction.Request.Method == "REFER";
        if (!isRefer)
        {
            _dialog.RefreshTarget(transaction);
        }

        var asked = transaction.Request.Headers.Number("Expires") ?? LongestSeconds;
        var seconds = isRefer ? LongestSeconds : Math.Min(asked, LongestSeconds);
        var response = _agent.CreateDialogResponse(transaction, isRefer ? 202 : 200, _contactUser);
        if (isRefer && "false".Equals(transaction.Request.Headers["Refer-Sub"], StringComparison.OrdinalIgnoreCase))
        {
            // RFC 4488: the referrer wants no progress.
            transaction.Respond(response.With("Refer-Sub", "false"));
            Forget("noresource");
            return;
        }

        transaction.Respond(isRefer ? response : response.With("Expires", Syntax.Digits(seconds)));
        _expiry?.Cancel();
        _expiresAt = Loop.Elapsed + TimeSpan.FromSeconds(seconds);
        _expiry = Loop.After(TimeSpan.FromSeconds(seconds), () => End("timeout"));
        if (seconds == 0)
        {
            End("timeout");
        }

        Notify();
    }

    private static string EventOf(SipRequest request)
    {
        var (package, parameters) = Parameters.After(request.Headers["Event"] ?? "");
        var id = parameters["id"] is { } named ? $";id={named}" : "";
        return request.Method == "REFER" ? $"refer;id={request.CSeq.Number}" : package + id;
    }

    private void End(string reason)
    {
        Loop.AssertOnLoop();
        if (!IsEnded)
        {
            Forget(reason);
            _ = SendAsync();
        }
    }

    private void Forget(string reason)
    {
        _endReason = reason;
        _expiry?.Cancel();
        _agent.Forget(this);
    }

    private async Task SendAsync()
    {
        _isStale = true;
        while (_isStale && !_isSending)
        {
            (_isStale, _isSending) = (false, true);
            var notify = _dialog.CreateRequest("NOTIFY");
            var secondsLeft = (long)Math.Ceiling((_expiresAt - Loop.Elapsed).TotalSeconds);
            notify.Headers.Add("Event", _event);
            var state = IsEnded ? $"terminated;reason={_endReason}" : $"active;expires={secondsLeft}";
            notify.Headers.Add("Subscription-State", state);
            notify.SetBody(_state());
            var response = await _agent.RequestAsync(notify, _dialog.Peer, _contactUser);
            _isSending = false;

            // RFC 6665 §4.2.2.
            if (response.IsLocal
                || response.Status is 404 or 405 or 408 or 410 or 416 or (>= 480 and <= 485) or 489 or 501 or 604)
            {
                Forget("noresource");
                return;
            }
        }
    }
}
