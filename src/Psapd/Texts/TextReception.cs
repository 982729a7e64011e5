using System.Security.Cryptography;
using System.Text;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Data;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Takes in what a texter sends. A text is acknowledged once it is on disk, and one that is sent again is shown only once.
/// Used on the loop only.
/// </summary>
internal sealed class TextReception(
    Switchboard switchboard,
    ConversationStore store,
    TextReview review,
    Replies replies,
    LostReplies lostReplies,
    Pictures pictures,
    Handovers handovers,
    CallDataReader data,
    EarlyLocations earlyLocations,
    EventLoop loop,
    PsapOptions options)
{
    private static readonly TimeSpan RememberFor = TimeSpan.FromDays(1);

    private readonly SoftState<Task> _received = new(loop, RememberFor);
    private readonly TaskCompletionSource _opened = new();

    public async Task RestoreAsync()
    {
        foreach (var id in await store.ReceivedAsync(loop.Time.GetUtcNow() - RememberFor))
        {
            _received.Set(id, Task.CompletedTask);
        }

        switchboard.Resume(await store.LoadAsync());
        review.ReviewAll();
        Open();
    }

    /// <summary>Texts wait until the conversations of the last run are known, or until that has taken too long.</summary>
    public void Open() => _opened.TrySetResult();

    public async Task HandleAsync(ServerTransaction message)
    {
        await _opened.Task;
        var request = message.Request;
        var parts = request.Parts().SelectMany(TextMessage.Unwrap).ToList();
        var texter = TexterOf(request);
        if (Callback.IsMarked(request) && !options.IsEmergency(request))
        {
            await handovers.PassBackAsync(message);
            return;
        }

        // Our own transfer, which a proxy has sent back to where this texter's messages go.
        if (switchboard.Conversations.Any(ours => ours.Id == request.CallId))
        {
            message.Respond(482);
            return;
        }

        if (request.Headers[TextMessage.UndeliveredHeader] is { } lost)
        {
            var fault = request.Headers[TextMessage.FaultHeader] ?? "the texter's network could not deliver it";
            lostReplies.Report(texter, new ReportReplyLost(lost, fault));
        }

        var alert = Alerts.IsAlert(request) ? Alerts.Summary(request) : null;
        var text = Contents.WordsIn(request, parts, CallsOf(request).Count > 0);
        if (text is null && alert is null && !parts.Any(Contents.IsAttachment))
        {
            Locate(request, texter);
            await store.StoredAsync();
        }
        else if (options.ServiceOf(request).IsTest)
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
    public Task ReceiveAsync(Interaction conversation, string messageId, IReadOnlyList<BodyPart> parts)
    {
        var places = parts.Where(part => part.MediaType == PidfLo.MediaType)
            .SelectMany(part => PidfLo.Read(part.Decode(), part.Charset).Places);
        if (ConveyedLocation.Of(places).Combined is { } place)
        {
            switchboard.Send(conversation, new Locate(place, FixSource.Update));
        }

        var name = string.Join(' ', parts.Select(part => Digest(part.Content.Span)).Prepend(messageId));

        // No request comes with these parts to file their data under, so any is shown as it is.
        var text = Contents.WordsIn(parts) ?? TextMessage.DescribeEnclosures(parts.Where(Contents.IsCallData));
        return text is not null || parts.Any(Contents.IsAttachment)
            ? OnceAsync(conversation.Conversation!.Texter, name, id => AddAsync(conversation, text, parts, id, author: null))
            : Task.CompletedTask;
    }

    /// <summary>Whether the sender may have a conversation or a call here already, or is being transferred here.</summary>
    public bool Knows(SipRequest message) => !_opened.Task.IsCompleted
        || switchboard.ConversationWith(TexterOf(message)) is not null
        || message.Headers.Has(Handovers.TranscriptHeader)
        || !(Alerts.IsAlert(message) || HasContent(message));

    /// <summary>What a test is answered with.</summary>
    public string ReportOn(SipRequest test) => RecordOf(test).TestReport(options.Name);

    /// <summary>The sender's conversation, begun if need be, and brought up to date with the request's location.</summary>
    public Interaction ConversationFor(SipRequest request)
    {
        var texter = TexterOf(request);
        var conversation = switchboard.ConversationWith(texter);
        if (conversation is null)
        {
            conversation = switchboard.Begin(Interaction.ForText(RecordOf(request), texter));
            if (earlyLocations.For(conversation.Record) is { } early)
            {
                switchboard.Send(conversation, new Locate(early, FixSource.Update));
            }
        }
        else if (ConveyedLocation.Of(request).Combined is { } place)
        {
            switchboard.Send(conversation, new Locate(place, FixSource.Update));
        }

        if (conversation.State == InteractionState.Forwarded && request.Headers[Handovers.TranscriptHeader] is { } psap)
        {
            switchboard.Send(conversation, new Requeue($"{psap} transferred it back"));
        }

        // Of several gateways, the one that is known to be alive.
        if (Callback.GatewayOf(request) is { } gateway)
        {
            switchboard.Send(conversation, new SetGateway(gateway));
        }

        data.Read(conversation, request);
        return conversation;
    }

    private static string Digest(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 12);

    private bool HasContent(SipRequest message)
    {
        var parts = message.Parts().SelectMany(TextMessage.Unwrap).ToList();
        return parts.Exists(Contents.IsAttachment) || Contents.WordsIn(message, parts, CallsOf(message).Count > 0) is not null;
    }

    private List<Interaction> CallsOf(SipRequest request) =>
        CallerIdentity.Of(request, options.Numbering).Primary?.Key is { } key
            ? [.. switchboard.Calls.Where(call => call.Record.CallerKey == key)]
            : [];

    private string TexterOf(SipRequest request) => CallerIdentity.Of(request, options.Numbering).KeyIn(request);

    public CallRecord RecordOf(SipRequest request)
    {
        var service = options.ServiceOf(request);
        var languages = Needs.Of(request, service).Languages;
        return CallRecord.Of(request, service, languages, options, loop.Time.GetUtcNow(), CallKind.Text);
    }

    private async Task OnceAsync(string texter, string name, Func<string, Task> add)
    {
        var id = ConversationStore.IncomingPrefix + Digest(Encoding.UTF8.GetBytes($"{texter}\n{name}"));
        var adding = _received.Find(id) ?? add(id);
        _received.Set(id, adding);
        await adding;
        await store.StoredAsync();
    }

    // The line with the message's own id is written last, so that a message which a crash cuts short is taken again.
    private async Task AddAsync(
        Interaction conversation, string? text, IReadOnlyList<BodyPart> parts, string id, string? author, string? alert = null)
    {
        var files = parts.Where(Contents.IsAttachment).ToList();
        if (alert is not null)
        {
            var alertId = text is null && files.Count == 0 ? id : $"{id}-alert";
            switchboard.Send(conversation, new ReceiveLine(alertId, LineAuthor.Machine, Alerts.Author, alert));
        }

        foreach (var (index, file) in files.Index())
        {
            await pictures.KeepAsync(conversation, file, text is null && index == files.Count - 1 ? id : $"{id}-{index}");
        }

        if (text is not null)
        {
            var party = author is null ? conversation.Record.CallerLabel : $"Transcript from {author}";
            switchboard.Send(conversation, new ReceiveLine(id, LineAuthor.Caller, party, text));
        }

        switchboard.Send(conversation, new Attend());
    }

    // Advanced Mobile Location comes as a text of its own, beside a voice call or a conversation, and sometimes before it.
    private void Locate(SipRequest request, string texter)
    {
        CallsOf(request).ForEach(call => data.ReadUpdate(call, request));
        if (switchboard.ConversationWith(texter) is { } known)
        {
            data.Read(known, request);
        }

        if (ConveyedLocation.Of(request).Combined is not { IsDefault: false } place)
        {
            return;
        }

        if (switchboard.ConversationWith(texter) is { } conversation)
        {
            switchboard.Send(conversation, new Locate(place, FixSource.Update));
            switchboard.Send(conversation, new Attend());
        }

        if (CallerIdentity.Of(request, options.Numbering).Primary?.Key is { } caller)
        {
            earlyLocations.Keep(caller, place);
        }
    }
}
