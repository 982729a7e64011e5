namespace Ng911.Sip;

/// <summary>RFC 3261 §17.2.2, figure 8. Trying and Proceeding differ only in whether there is a response to repeat.</summary>
internal sealed class NonInviteServerTransaction(SipStack stack, SipRequest request, Flow flow)
    : ServerTransaction(stack, request, flow)
{
    public override void Respond(SipResponse response)
    {
        Stack.Loop.AssertOnLoop();
        if (IsAnswered)
        {
            return;
        }

        Send(response);
        if (response.IsFinal)
        {
            EnterCompleted();
        }
    }

    internal override void Receive(SipRequest request) => SendAgain();

    private void EnterCompleted()
    {
        if (IsReliable)
        {
            Stack.Forget(this);
        }
        else
        {
            Retire(repeatsResponse: true); // Timer J
        }
    }
}
