using System.Security.Cryptography;
using System.Text;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Takes in what a texter sends. A text is acknowledged once it is on disk, and one that is sent again is shown only once.
/// Used on the loop only.
/// </summary>
internal sealed class TextReception(
    Exchange exchange, ConversationStore store, Replies replies, Pictures pictures, Handovers handovers)
{
    private static readonly TimeSpan RememberFor = TimeSpan.FromDays(1);

    private readonly SoftState<Task> _received = new(exchange.Loop, RememberFor);
    private readonly SoftState<Place> _earlyLocations = new(exchange.Loop, TimeSpan.FromMinutes(2), 20_000);
    private readonly TaskCompletionSource _opened = new();

    private TextDesk Desk => exchange.Texts;

    public async Task RestoreAsync()
    {
        foreach (var id in await store.ReceivedAsync(exchange.Now - RememberFor))
        {
            _received.Set(id, Task.CompletedTask);
        }

        await Desk.RestoreAsync();
        Open();
    }

    /// <summary>Texts wait until the conversations of the last run are known, or until that has taken too long.</summary>
    public void Open() => _opened.TrySetResult();

    /// <summary>
    /// A location that came by itself just ahead of a call or a text, unless that brought a sharper one of its own.
    /// </summary>
    public Place? EarlyLocationOf(CallRecord record) =>
        _earlyLocations.Find(record.CallerKey ?? "") is { Shape: { } shape } early
        && (record.Location?.Place is not { Shape: { } own, Method: not "Manual", IsDefault: false }
            || own.UncertaintyMetres > shape.UncertaintyMetres)
            ? early
            : null;

    public async Task HandleAsync(ServerTransaction message)
    {
        await _opened.Task;
        var request = message.Request;
        var parts = request.Parts().SelectMany(TextMessage.Unwrap).ToList();
        var texter = TexterOf(request);
        if (Callback.IsMarked(request) && !exchange.Switchboard.IsEmergency(request))
        {
            await handovers.PassBackAsync(message);
            return;
        }

        // Our own transfer, which a proxy has sent back to where this texter's messages go.
        if (Desk.All.Any(ours => ours.Id == request.CallId))
        {
            message.Respond(482);
            return;
        }

        if (request.Headers[TextMessage.UndeliveredHeader] is { } lost)
        {
            MarkLost(texter, lost, request.Headers[TextMessage.FaultHeader] ?? "the texter's network could not deliver it");
        }

        var alert = Alerts.IsAlert(request) ? Alerts.Summary(request) : null;
        var text = Contents.WordsIn(request, parts, CallsOf(request).Count > 0);
        if (text is null && alert is null && !parts.Any(Pictures.IsAttachment))
        {
            Locate(request, texter);
            await store.StoredAsync();
        }
        else if (exchange.Switchboard.ServiceOf(request).IsTest)
        {
            _ = replies.SendAsync(RecordOf(request), Tokens.New(), ReportOn(request));
        }
        else
        {
            var name = request.Headers[TextMessage.IdHeader] ?? $"{request.CallId} {request.From.Tag} {request.CSeq}";
            var author = request.Headers[Handovers.TranscriptHeader];
            await OnceAsync(texter, name, id => AddAsync(ConversationFor(request), text, parts, id, author, alert));
        }

        var taken = message.CreateResponse(200);
        message.Respond(alert is not null && Alerts.ErrorIn(request) is { } error ? taken.With("AlertMsg-Error", error) : taken);
    }

    /// <summary>A message from an MSRP session. RFC 4975 §5.4: it keeps its id when it is sent again in a new session.</summary>
    public Task ReceiveAsync(Conversation conversation, string messageId, IReadOnlyList<BodyPart> parts)
    {
        var places = parts.Where(part => part.MediaType == PidfLo.MediaType)
            .SelectMany(part => PidfLo.Read(part.Decode(), part.Charset).Places);
        if (ConveyedLocation.Of(places).Combined is { } place)
        {
            conversation.Locate(place);
        }

        var name = string.Join(' ', parts.Select(part => Digest(part.Content.Span)).Prepend(messageId));

        // No request comes with these parts to file their data under, so any is shown as it is.
        var text = Contents.WordsIn(parts) ?? TextMessage.DescribeEnclosures(parts.Where(Contents.IsCallData));
        return text is not null || parts.Any(Pictures.IsAttachment)
            ? OnceAsync(conversation.Texter, name, id => AddAsync(conversation, text, parts, id, author: null))
            : Task.CompletedTask;
    }

    /// <summary>Whether the sender may have a conversation or a call here already, or is being transferred here.</summary>
    public bool Knows(SipRequest message) => !_opened.Task.IsCompleted || Desk.With(TexterOf(message)) is not null
        || message.Headers.Has(Handovers.TranscriptHeader)
        || !(Alerts.IsAlert(message) || HasContent(message));

    /// <summary>What a test is answered with.</summary>
    public string ReportOn(SipRequest test) => RecordOf(test).TestReport(exchange.Options.Name);

    /// <summary>The sender's conversation, begun if need be, and brought up to date with the request's location.</summary>
    public Conversation ConversationFor(SipRequest request)
    {
        var texter = TexterOf(request);
        var conversation = Desk.With(texter);
        if (conversation is null)
        {
            conversation = Desk.Begin(RecordOf(request), texter);
            if (EarlyLocationOf(conversation.Record) is { } early)
            {
                conversation.Locate(early);
            }
        }
        else if (ConveyedLocation.Of(request).Combined is { } place)
        {
            conversation.Locate(place);
        }

        if (conversation.ForwardTo is not null && request.Headers[Handovers.TranscriptHeader] is { } psap)
        {
            Desk.Requeue(conversation, $"{psap} transferred it back");
        }

        // Of several gateways, the one that is known to be alive.
        if (Callback.GatewayOf(request) is { } gateway && !gateway.Equals(conversation.Record.Gateway))
        {
            conversation.Record.Gateway = gateway;
            exchange.Log.Update(conversation.Record);
        }

        exchange.CallData.Read(conversation, request);
        return conversation;
    }

    private static string Digest(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 12);

    private void MarkLost(string texter, string replyId, string fault)
    {
        if (Desk.With(texter) is { } conversation)
        {
            conversation.MarkLost(replyId, fault);
            handovers.ReportLost(conversation, replyId, fault);
            Desk.Attend(conversation);
        }

        Desk.MarkLostAfterRelease(texter, replyId, fault);
    }

    private bool HasContent(SipRequest message)
    {
        var parts = message.Parts().SelectMany(TextMessage.Unwrap).ToList();
        return parts.Exists(Pictures.IsAttachment) || Contents.WordsIn(message, parts, CallsOf(message).Count > 0) is not null;
    }

    private List<Call> CallsOf(SipRequest request) =>
        CallerIdentity.Of(request, exchange.Options.Numbering).Primary?.Key is { } key
            ? [.. exchange.Switchboard.Calls.Where(call => call.Record.CallerKey == key)]
            : [];

    private string TexterOf(SipRequest request) => CallerIdentity.Of(request, exchange.Options.Numbering).KeyIn(request);

    public CallRecord RecordOf(SipRequest request)
    {
        var service = exchange.Switchboard.ServiceOf(request);
        return CallRecord.Of(request, service, Needs.Of(request, service), exchange.Options, exchange.Now, CallKind.Text);
    }

    private async Task OnceAsync(string texter, string name, Func<string, Task> add)
    {
        var id = Conversation.Incoming + Digest(Encoding.UTF8.GetBytes($"{texter}\n{name}"));
        var adding = _received.Find(id) ?? add(id);
        _received.Set(id, adding);
        await adding;
        await store.StoredAsync();
    }

    // The line with the message's own id is written last, so that a message which a crash cuts short is taken again.
    private async Task AddAsync(
        Conversation conversation, string? text, IReadOnlyList<BodyPart> parts, string id, string? author, string? alert = null)
    {
        var files = parts.Where(Pictures.IsAttachment).ToList();
        if (alert is not null)
        {
            conversation.Note("text", Alerts.Author, alert, text is null && files.Count == 0 ? id : $"{id}-alert");
        }

        foreach (var (index, file) in files.Index())
        {
            await pictures.KeepAsync(conversation, file, text is null && index == files.Count - 1 ? id : $"{id}-{index}");
        }

        if (text is not null)
        {
            conversation.Note("text", author is null ? conversation.Record.CallerLabel : $"Transcript from {author}", text, id);
        }

        Desk.Attend(conversation);
    }

    // Advanced Mobile Location comes as a text of its own, beside a voice call or a conversation, and sometimes before it.
    private void Locate(SipRequest request, string texter)
    {
        CallsOf(request).ForEach(call => exchange.CallData.ReadUpdate(call, request));
        if (Desk.With(texter) is { } known)
        {
            exchange.CallData.Read(known, request);
        }

        if (ConveyedLocation.Of(request).Combined is not { IsDefault: false } place)
        {
            return;
        }

        if (Desk.With(texter) is { } conversation)
        {
            conversation.Locate(place);
            Desk.Attend(conversation);
        }

        if (CallerIdentity.Of(request, exchange.Options.Numbering).Primary?.Key is { } caller)
        {
            _earlyLocations.Set(caller, place);
        }
    }
}
