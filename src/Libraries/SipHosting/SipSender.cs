using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>Sends a request from outside the stack's loop.</summary>
internal sealed class SipSender(SipStack stack)
{
    /// <returns>The final response, which the stack generates if the peer sends none.</returns>
    public Task<SipResponse> SendAsync(SipRequest request, SipEndPoint? peer = null)
    {
        var final = new TaskCompletionSource<SipResponse>(TaskCreationOptions.RunContinuationsAsynchronously);
        stack.Loop.Run(() =>
        {
            try
            {
                stack.Send(request, OnResponse, peer);
            }
            catch (Exception error)
            {
                final.TrySetException(error);
            }
        });
        return final.Task;

        void OnResponse(SipResponse response)
        {
            if (response.IsFinal)
            {
                final.TrySetResult(response);
            }
        }
    }
}
