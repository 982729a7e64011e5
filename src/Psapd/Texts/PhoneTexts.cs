using System.Net;
using Ng911.Emergency;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Lets a call-taker work conversations on a SIP phone, on which each texter appears as a contact of their own.
/// </summary>
internal sealed class PhoneTexts(Switchboard switchboard, Roster roster, UserAgent agent, PsapOptions options)
{
    public async Task<SipResponse> ShowAsync(Interaction conversation, CallEvent line)
    {
        var callTaker = roster.Find(conversation.Holder!.Name)!;
        SipResponse response = null!;
        foreach (var phone in callTaker.Phones)
        {
            var isPlain = callTaker.PlainTextPhones.Contains(phone.Contact);
            response = await SendAsync(conversation, line, phone, isPlain);
            if (!isPlain && response is { IsLocal: false, Status: 400 or 415 or 488 or 513 })
            {
                callTaker.PlainTextPhones.Add(phone.Contact);
                response = await SendAsync(conversation, line, phone, isPlain: true);
            }

            if (!response.IsLocal)
            {
                break;
            }
        }

        return response;
    }

    /// <summary>
    /// A call-taker's MESSAGE. It must name its texter: a guess could send one person's instructions to another.
    /// </summary>
    public void Reply(ServerTransaction message, CallTaker sender)
    {
        var request = message.Request;
        var hasExtension = Uri.UnescapeDataString($"{request.Uri}").Contains(";ext=", StringComparison.OrdinalIgnoreCase);
        string?[] named = [(request.Uri as SipUri)?.User, hasExtension ? null : options.Numbering.NumberOf(request.Uri)];
        var text = TextMessage.TextOf(request);
        if (text is not null)
        {
            roster.NoteAction(sender.Name);
        }

        var theirs = switchboard.Conversations.Where(each =>
            each.IsOpen && (each.Holder?.Account == sender.Name || each.Conversation!.TakenFrom == sender.Name));
        if (theirs.FirstOrDefault(held => named.Contains(HandleOf(held))) is not { } conversation)
        {
            message.Respond(404, "You have no conversation with that address");
        }
        else if (string.IsNullOrWhiteSpace(text))
        {
            // Such as a typing indicator.
            message.Respond(HasFile(request) ? 415 : 200);
        }
        else
        {
            message.Respond(202);
            switchboard.Send(conversation, new Say(new Actor(sender.Name), text, Station.Phone));
            if (HasFile(request))
            {
                switchboard.Send(
                    conversation, new Note(LineKinds.Undelivered, sender.Name, "a file (only words are sent to a texter)"));
            }
        }
    }

    /// <summary>Whether any of a call-taker's phones is running. A refusal shows that as well as a 200.</summary>
    public async Task<bool> AnswersAsync(CallTaker callTaker)
    {
        var us = new NameAddress(SipUri.Of("psap", options.ElementId));
        var responses = await Task.WhenAll(callTaker.Phones.Select(phone =>
            agent.RequestAsync(SipRequest.Create("OPTIONS", phone.Contact.WithoutHeaders(), us), phone.Peer)));
        return responses.Any(response => !response.IsLocal);
    }

    // The user part of the address at which a call-taker's phone reaches the texter.
    private static string HandleOf(Interaction text) => text.Record.CallerKey is null ? text.Id : text.Conversation!.Texter;

    private static bool HasFile(SipRequest message) => message.Parts().SelectMany(TextMessage.Unwrap).Any(Contents.IsAttachment);

    private static string WordsOf(CallEvent line, CallRecord record) => line.Kind switch
    {
        LineKinds.Undelivered => $"[Not delivered: {line.Text}]",
        LineKinds.Picture or LineKinds.Attachment => "[The texter sent a file. Open it in the console.]",
        _ => line.IsIncoming && line.Party == record.CallerLabel ? line.Text! : $"[{line.Party}] {line.Text}",
    };

    // A phone that reads no PIDF-LO has no other way to learn the place: it is told at first, and after each move.
    private static bool IsFirstAtItsPlace(CallEvent line, CallRecord record) => record.Timeline
        .TakeWhile(earlier => earlier.Id != line.Id)
        .LastOrDefault(earlier => earlier.Kind == LineKinds.Located || earlier.IsIncoming) is null or { Kind: LineKinds.Located };

    private Task<SipResponse> SendAsync(Interaction conversation, CallEvent line, Binding phone, bool isPlain)
    {
        var record = conversation.Record;
        var listener = options.Sip.FirstOrDefault(ours => ours.Transport == phone.Source.Transport) ?? options.Sip[0];
        var here = new IPEndPoint(LocalAddresses.SeenBy(listener.Address, phone.Source.Address), listener.EndPoint.Port);
        var from = new NameAddress((listener with { EndPoint = here }).ToUri(HandleOf(conversation)), record.CallerLabel);
        var message = SipRequest.Create(
            "MESSAGE", phone.Contact.WithoutHeaders(), from, new NameAddress(SipUri.Of(phone.User, options.ElementId)));

        // A line that is sent again after a crash is the same request, which the phone can then drop.
        message.Headers.Set("From", from.WithTag(line.Id).ToString());
        message.Headers.Set("Call-ID", line.Id + (isPlain ? "-plain" : ""));
        message.Headers.Add(TextMessage.IdHeader, line.Id);
        message.Headers.Add("Subject", record.Briefing);
        record.Identifiers.AddTo(message);
        var place = isPlain && line.IsIncoming && IsFirstAtItsPlace(line, record) ? $"\n[{record.Briefing}]" : "";
        message.SetBody(TextMessage.BodyOf(WordsOf(line, record) + place));
        if (!isPlain && record.Location is { } fix)
        {
            ConveyedLocation.Attach(message, fix.Place, record.Entity, options.ElementId);
        }

        return agent.RequestAsync(message, phone.Peer);
    }
}
