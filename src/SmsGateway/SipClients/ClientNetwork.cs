using Ng911.Emergency;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.SmsGateway.Replies;

namespace Ng911.SmsGateway.SipClients;

/// <summary>Sends a reply to a SIP client, by way of the host that its text came from and never another.</summary>
internal sealed class ClientNetwork(SipSender sip) : ITextNetwork
{
    public const string NetworkName = "sip";

    public string Name => NetworkName;

    /// <summary>The client's URI, the flow that it used, and where it listens once that has closed.</summary>
    public static string AddressOf(ServerTransaction transaction) =>
        $"{transaction.Request.From.Uri} {transaction.Source} {transaction.ReturnAddress.ToUri().With("lr")}";

    public async Task<SendResult> SendAsync(Reply reply, CancellationToken cancellation)
    {
        if (reply.To.Address.Split(' ') is not [var client, var flow, var route]
            || AbsoluteUri.Read(client) is not { } target)
        {
            return new SendResult(410, "The texter gave no usable address");
        }

        var from = AbsoluteUri.Read(reply.To.Dialled) ?? ServiceUrn.Sos.Uri;
        var request = SipRequest.Create("MESSAGE", target, new NameAddress(from));
        request.Headers.Add("Route", $"<{route}>");
        request.SetBody(TextMessage.BodyOf(reply.Text));
        Callback.Mark(request);
        var response = await sip.SendAsync(request, SipEndPoint.Read(flow)).WaitAsync(cancellation);
        return response switch
        {
            { IsSuccess: true } => SendResult.Taken,
            { IsLocal: true } => new SendResult(503, "The texter's device cannot be reached"),
            _ => new SendResult(480, $"The texter's device answered {response.Status}"),
        };
    }
}
