using Ng911.Emergency;
using Ng911.Sip;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.SipClients;

/// <summary>Takes the emergency texts of clients that send MESSAGE themselves. Used on the loop only.</summary>
internal sealed class ClientTextHandler(Intake intake, RoutingOptions routing)
{
    public async Task TakeAsync(ServerTransaction transaction, ServiceUrn service)
    {
        var request = transaction.Request;
        var (parts, place) = (request.Parts(), ConveyedLocation.Of(request).Combined);
        var isEmpty = place is null && !TextMessage.IsStatusOnly(parts);
        await intake.AcceptAsync(new IncomingText(TexterOf(transaction), TextMessage.TextIn(parts) ?? (isEmpty ? "" : null))
        {
            Remarks = TextMessage.DescribeEnclosures(parts),
            Reference = request.Headers[TextMessage.IdHeader] ?? $"{request.CallId} {request.From.Tag} {request.CSeq.Number}",
            Place = place,
            Service = service,
        });

        // RFC 3428 §7: a gateway that stores and forwards says 202.
        transaction.Respond(202);
    }

    private Texter TexterOf(ServerTransaction transaction)
    {
        var request = transaction.Request;
        var caller = CallerIdentity.Of(request, routing.Numbering);
        var key = caller.KeyIn(request);
        var own = caller.Primary is { Number: null, Uri: SipUri uri } ? uri : null;
        var texter = new Texter
        {
            Id = own is null ? key : $"sip:{key}",
            Name = own?.User ?? key,
            OwnUri = own?.ToString(),
            Network = ClientNetwork.NetworkName,
            Address = ClientNetwork.AddressOf(transaction),
            Dialled = request.To.Uri.ToString(),
        };
        return caller.Primary is null ? texter with { Name = $"unknown-{Intake.IdOf(texter, "name")}" } : texter;
    }
}
