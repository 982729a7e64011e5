using System.Runtime.CompilerServices;
using Ng911.Emergency;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Sends texts back the way that the texter's came, in order, and shows each that does not arrive.</summary>
internal sealed class Replies(Exchange exchange)
{
    private readonly ConditionalWeakTable<Conversation, Task> _latest = [];

    public Task SendAsync(Conversation conversation, string author, string text)
    {
        var line = conversation.Note("text", author, text, Tokens.New());
        var sending = SendAfterAsync(_latest.TryGetValue(conversation, out var before) ? before : Task.CompletedTask);
        _latest.AddOrUpdate(conversation, sending);
        return sending;

        async Task SendAfterAsync(Task earlier)
        {
            await earlier;
            if (await DeliverAsync(conversation, line.Id, text) is { } fault)
            {
                conversation.MarkLost(line.Id, fault);
            }
        }
    }

    public async Task SendLastAsync(Conversation conversation, string text)
    {
        await SendAsync(conversation, exchange.Options.Name, text);
        if (conversation.Record.Outcome is not null)
        {
            conversation.Session?.Close();
        }
    }

    /// <returns>Why it was not taken, or null.</returns>
    public async Task<string?> SendAsync(CallRecord record, string id, string text)
    {
        var gateway = record.Gateway ?? exchange.Options.Gateway;
        var texter = gateway is null ? record.Contact ?? record.CallerUri as SipUri : record.CallerUri;
        if (texter is null)
        {
            return "the texter gave no address";
        }

        var us = new NameAddress(SipUri.Of("psap", exchange.Options.ElementId), exchange.Options.Name);
        var message = SipRequest.Create("MESSAGE", texter, us, new NameAddress(record.CallerUri ?? texter));
        if (gateway is not null)
        {
            message.Headers.Add("Route", $"<{gateway.WithoutHeaders().With("lr")}>");
        }

        Callback.Mark(message);
        record.Identifiers.AddTo(message);
        message.Headers.Add(TextMessage.IdHeader, id);
        message.SetBody(TextMessage.BodyOf(text));
        var response = await exchange.Agent.RequestAsync(message);
        return response.IsSuccess ? null : $"{response.Status} {response.Reason}";
    }

    private Task<string?> DeliverAsync(Conversation conversation, string id, string text) =>
        conversation.Session is { } session ? session.SendAsync(id, text) : SendAsync(conversation.Record, id, text);
}
