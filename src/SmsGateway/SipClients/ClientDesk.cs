using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.SipClients;

/// <summary>Takes the emergency texts of clients that send MESSAGE themselves. Used on the loop only.</summary>
internal sealed class ClientDesk(Intake intake, RoutingOptions routing)
{
    private static readonly string[] Understood =
        ["", "text/plain", PidfLo.MediaType, "application/im-iscomposing+xml", "message/imdn+xml"];

    public async Task TakeAsync(ServerTransaction transaction, ServiceUrn service)
    {
        var request = transaction.Request;
        await intake.AcceptAsync(new Arrival(TexterOf(transaction), TextOf(request))
        {
            Reference = request.Headers[TextMessage.IdHeader] ?? $"{request.CallId} {request.From.Tag} {request.CSeq.Number}",
            Place = ConveyedLocation.Of(request).Combined,
            Service = service,
        });

        // RFC 3428 §7: a gateway that stores and forwards says 202.
        transaction.Respond(202);
    }

    // The call-taker should at least know that something else was sent.
    private static string? TextOf(SipRequest request)
    {
        var notes = request.Parts().SelectMany(TextMessage.Unwrap)
            .Where(part => !Understood.Contains(part.MediaType))
            .Select(part => part.MediaType.StartsWith("text/", StringComparison.Ordinal)
                ? part.ReadText()
                : $"[attachment not carried: {part.MediaType}]");
        var lines = notes.Prepend(TextMessage.TextOf(request)).OfType<string>().ToList();
        return lines.Count == 0 ? null : string.Join('\n', lines);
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
