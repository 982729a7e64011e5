namespace Ng911.Sip;

/// <summary>RFC 3261 §17.1.2, figure 6.</summary>
internal sealed class NonInviteClientTransaction(SipStack stack, SipRequest request, Flow flow, Action<SipResponse> user)
    : ClientTransaction(stack, request, flow, user)
{
    protected override TimeSpan LongestInterval => Timers.T2;

    public override void Receive(SipResponse response)
    {
        if (response.IsFinal)
        {
            // The Completed state (timer K) is skipped. It only absorbs retransmissions, and the stack drops unmatched responses
            // anyway.
            Terminate();
        }
        else
        {
            SlowDown(); // Proceeding
        }

        User(response);
    }
}
