using Ng911.Emergency;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Sends texts back the way that the texter's came, in order, and shows each that does not arrive.</summary>
internal sealed class Replies(Switchboard switchboard, TextChannels channels, UserAgent agent, PsapOptions options) : ISubscriber
{
    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (happened is ReplyWritten reply)
        {
            var channel = channels.Of(interaction);
            channel.LastReply = SendAfterAsync(channel.LastReply, interaction, channel, reply);
        }
    }

    /// <returns>Why it was not taken, or null.</returns>
    public async Task<string?> SendAsync(CallRecord record, string id, string text)
    {
        var gateway = record.Gateway ?? options.Gateway;
        var texter = gateway is null ? record.Contact ?? record.CallerUri as SipUri : record.CallerUri;
        if (texter is null)
        {
            return "the texter gave no address";
        }

        var us = new NameAddress(SipUri.Of("psap", options.ElementId), options.Name);
        var message = SipRequest.Create("MESSAGE", texter, us, new NameAddress(record.CallerUri ?? texter));
        if (gateway is not null)
        {
            message.Headers.Add("Route", $"<{gateway.WithoutHeaders().With("lr")}>");
        }

        Callback.Mark(message);
        record.Identifiers.AddTo(message);
        message.Headers.Add(TextMessage.IdHeader, id);
        message.SetBody(TextMessage.BodyOf(text));
        var response = await agent.RequestAsync(message);
        return response.IsSuccess ? null : $"{response.Status} {response.Reason}";
    }

    private async Task SendAfterAsync(Task earlier, Interaction text, TextChannel channel, ReplyWritten reply)
    {
        await earlier;
        var (id, words) = (reply.Line.Id, reply.Line.Text!);
        if (await (channel.Session?.SendAsync(id, words) ?? SendAsync(text.Record, id, words)) is { } fault)
        {
            switchboard.Send(text, new ReportReplyLost(id, fault));
        }

        // A text may have opened the conversation again meanwhile.
        if (reply.IsLast && !text.IsOpen)
        {
            channel.Session?.Close();
        }
    }
}
