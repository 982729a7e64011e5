namespace Ng911.Sip;

/// <summary>RFC 3261 §17.1.2, figure 6.</summary>
internal sealed class NonInviteClientTransaction(SipStack stack, SipRequest request, Flow flow, Action<SipResponse> user)
    : ClientTransaction(stack, request, flow, user)
{
    private bool _isCompleted;

    protected override TimeSpan LongestInterval => Timers.T2;

    public override void Receive(SipResponse response)
    {
        if (_isCompleted)
        {
            return;
        }

        if (response.IsFinal)
        {
            EnterCompleted();
        }
        else
        {
            SlowDown(); // Proceeding
        }

        User(response);
    }

    private void EnterCompleted()
    {
        _isCompleted = true;
        StopWaiting();
        TerminateAfter(Flow.IsReliable ? TimeSpan.Zero : Timers.T4); // Timer K
    }
}
