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
            // Completed, with its timer K, would only absorb copies, and the stack drops those when they match nothing.
            Terminate();
        }
        else
        {
            SlowDown(); // Proceeding
        }

        User(response);
    }
}
