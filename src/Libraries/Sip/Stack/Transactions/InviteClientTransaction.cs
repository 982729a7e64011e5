namespace Ng911.Sip;

/// <summary>RFC 3261 §17.1.1 as RFC 6026 figure 5 redraws it.</summary>
internal sealed class InviteClientTransaction(SipStack stack, SipRequest request, Flow flow, Action<SipResponse> user)
    : ClientTransaction(stack, request, flow, user)
{
    private State _state = State.Calling;
    private bool _isCancelled;
    private byte[]? _ack;

    private enum State
    {
        Calling,
        Proceeding,
        Accepted,
        Completed,
    }

    protected override TimeSpan LongestInterval => Timers.Timeout;

    public override void Receive(SipResponse response)
    {
        switch (_state, response.Status)
        {
            case (State.Calling, < 200):
                EnterProceeding();
                break;
            case (State.Calling or State.Proceeding, >= 300):
                EnterCompleted(response);
                break;
            case (State.Calling or State.Proceeding, >= 200):
                EnterAccepted();
                break;
            case (State.Proceeding, _):
            case (State.Accepted, >= 200 and < 300):
                break;
            case (State.Completed, >= 300):
                Flow.Send(_ack!);
                return;
            default:
                return;
        }

        User(response);
    }

    /// <summary>RFC 3261 §9.1: the CANCEL waits for a provisional response, or it could overtake the INVITE.</summary>
    public void Cancel()
    {
        if (!_isCancelled && _state == State.Proceeding)
        {
            SendCancel();
        }

        _isCancelled = true;
    }

    /// <summary>
    /// Ends an accepted transaction early, keeping only the <paramref name="upstream"/> path for any further 2xx.
    /// </summary>
    public void Retire(RetiredTransaction upstream)
    {
        Terminate();
        Stack.Retire(this, upstream);
    }

    private void EnterProceeding()
    {
        _state = State.Proceeding;
        StopWaiting();
        if (_isCancelled)
        {
            SendCancel();
        }
    }

    private void EnterAccepted()
    {
        _state = State.Accepted;
        StopWaiting();
        TerminateAfter(Timers.Timeout); // Timer M
    }

    private void EnterCompleted(SipResponse response)
    {
        _state = State.Completed;
        StopWaiting();

        // RFC 3261 §17.1.1.3: this ACK belongs to the INVITE's transaction.
        _ack = Request.CreateSibling("ACK", response.Headers["To"]!).ToBytes();
        OpenFlow().Send(_ack);
        TerminateAfter(Flow.IsReliable ? TimeSpan.Zero : Timers.Timeout); // Timer D
    }

    private void SendCancel()
    {
        var cancel = Request.CreateSibling("CANCEL", Request.Headers["To"]!);
        Stack.StartTransaction(cancel, cancel.ToBytes(), OpenFlow(), _ => { });
        TimeOutAfter(Timers.Timeout);
    }

    private Flow OpenFlow() => Flow.IsClosed ? Stack.Network.Open(Flow.Remote) ?? Flow : Flow;
}
