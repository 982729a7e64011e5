using Ng911.Emergency;
using Ng911.Sip;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Replies;

/// <summary>
/// Forwards a PSAP's MESSAGE, but only to someone who has texted. A MESSAGE from a service's number may go to any phone. Used on
/// the loop only.
/// </summary>
internal sealed class ReplyHandler(
    EventLoop loop,
    TextQueue queue,
    Conversations conversations,
    Receipts receipts,
    Networks networks,
    ServiceNumbers services,
    RoutingOptions routing)
{
    private readonly SoftState<Task<SendResult>> _recent = new(loop, TimeSpan.FromMinutes(10));

    public async Task CarryAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        var addressees = services.AddresseeOf(transaction) is { } phone ? [phone] : await AddresseesAsync(request.Uri);
        var result = (addressees, TextMessage.TextOf(request)) switch
        {
            ([], _) => new SendResult(404, "No one of that name has texted"),
            ([var texter], { Length: > 0 } text) => await SendOnceAsync(texter, text, IdOf(request)),
            ([_], _) => new SendResult(415, "Only text can be sent"),
            _ => new SendResult(485, "Several texters have that name"),
        };
        transaction.Respond(result.Status, result.Reason);
    }

    private static string IdOf(SipRequest request) =>
        request.Headers[TextMessage.IdHeader] is { Length: > 0 } id ? id : $"{request.CallId}-{request.CSeq.Number}";

    private async Task<IReadOnlyList<Texter>> AddresseesAsync(AbsoluteUri uri)
    {
        var named = await queue.NamedAsync((uri as SipUri)?.User ?? "");
        if (named.Count == 0 && routing.Numbering.NumberOf(uri) is { } number)
        {
            return await queue.NamedAsync(number);
        }

        return named.Where(texter => texter.OwnUri == uri.ToString()).ToList() is [var exact] ? [exact] : named;
    }

    // A PSAP that missed our answer sends the reply again, and the texter should not see it twice.
    private Task<SendResult> SendOnceAsync(Texter texter, string text, string id)
    {
        var key = $"{texter.Id}\n{id}\n{text}";
        if (_recent.Find(key) is not { } sending
            || sending is { IsFaulted: true } or { IsCompletedSuccessfully: true, Result.IsTaken: false })
        {
            _recent.Set(key, sending = Task.Run(() => SendAsync(texter, text, id)));
        }

        return sending;
    }

    private async Task<SendResult> SendAsync(Texter texter, string text, string id)
    {
        await (services.ServiceOf(texter) is null ? conversations.ProlongAsync(texter) : queue.RememberAsync(texter));
        return await networks.SendAsync(new Reply(texter, text, await receipts.ExpectAsync(texter, id)));
    }
}
