namespace Ng911.Sip;

/// <summary>RFC 3261 §17.2.1 as RFC 6026 figure 7 redraws it.</summary>
internal sealed class InviteServerTransaction(SipStack stack, SipRequest request, Flow flow)
    : ServerTransaction(stack, request, flow)
{
    private State _state = State.Proceeding;
    private Retransmission? _timerG;
    private Alarm? _timerH;

    private enum State
    {
        Proceeding,
        Accepted,
        Completed,
        Confirmed,
        Terminated,
    }

    public override void Respond(SipResponse response)
    {
        Stack.Loop.AssertOnLoop();
        switch (_state, response.Status)
        {
            case (State.Proceeding, < 200):
            case (State.Accepted, >= 200 and < 300):
                Send(response);
                break;
            case (State.Proceeding, < 300):
                EnterAccepted(response);
                break;
            case (State.Proceeding, _):
                EnterCompleted(response);
                break;
        }
    }

    internal override void Receive(SipRequest request)
    {
        switch (_state, request.Method)
        {
            case (State.Proceeding or State.Completed, "INVITE"):
                SendAgain();
                break;
            case (State.Completed, "ACK"):
                EnterConfirmed();
                break;
        }
    }

    private void EnterAccepted(SipResponse response)
    {
        _state = State.Accepted;
        Send(response);
        Retire(repeatsResponse: false); // Timer L
    }

    private void EnterCompleted(SipResponse response)
    {
        _state = State.Completed;
        Send(response);
        _timerG = IsReliable ? null : new Retransmission(Stack.Loop, Timers.T2, SendAgain);
        _timerH = Stack.Loop.After(Timers.Timeout, Terminate);
    }

    private void EnterConfirmed()
    {
        _state = State.Confirmed;
        _timerG?.Stop();
        _timerH?.Cancel();
        Stack.Loop.After(IsReliable ? TimeSpan.Zero : Timers.T4, Terminate); // Timer I
    }

    private void Terminate()
    {
        _state = State.Terminated;
        _timerG?.Stop();
        Stack.Forget(this);
    }
}
