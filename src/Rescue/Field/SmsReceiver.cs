using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Hosting;
using Ng911.Emergency;
using Ng911.Platform.Storage;
using Ng911.Rescue.Operations;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Rescue.Field;

/// <summary>Receives searchers' texts and delivery failure reports from the SMS gateway.</summary>
internal sealed class SmsReceiver(SipStack stack, RescueOptions options, TextInterpreter texts, OperationStore store)
    : IHostedService, ITransactionUser
{
    private const string NobodyReads = "Nobody reads this number just now. In an emergency, call or text 911.";

    // Numbers that recently got the automatic reply. Without this, two automatic responders would answer each other for ever.
    private readonly SoftState<string> _autoReplied = new(stack.Loop, TimeSpan.FromMinutes(10), capacity: 10_000);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        stack.Start(this);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task HandleAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        try
        {
            transaction.Respond(request switch
            {
                _ when !options.Trunks.Any(trunk => trunk.Sent(transaction)) => transaction.CreateResponse(403),
                { Method: not "MESSAGE" } =>
                    transaction.CreateResponse(request.Method == "OPTIONS" ? 200 : 405).With("Allow", "MESSAGE, OPTIONS"),
                _ when Callback.IsMarked(request) => transaction.CreateResponse(603, "A beacon cannot be answered"),
                _ => await TakeAsync(transaction),
            });
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            transaction.Respond(503, "The rescue service cannot use its database");
        }
    }

    public void HandleAck(SipRequest ack, SipEndPoint source)
    {
    }

    private static IncomingText TextOf(SipRequest message, string number, DateTimeOffset now)
    {
        var name = message.Headers[TextMessage.IdHeader] ?? $"{message.CallId} {message.CSeq}";

        // The Date header has only whole seconds, so it is used only for a text that was delayed.
        var wasDelayed = DateTimeOffset.TryParse(message.Headers["Date"], CultureInfo.InvariantCulture, out var date)
            && now - date > TimeSpan.FromSeconds(2);
        return new IncomingText(
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{number} {name}")), 0, 12),
            number,
            wasDelayed ? date : now,
            TextMessage.TextOf(message) ?? "",
            ConveyedLocation.Of(message).Best?.Shape);
    }

    private async Task<SipResponse> TakeAsync(ServerTransaction transaction)
    {
        var message = transaction.Request;
        if (message.Headers[TextMessage.UndeliveredHeader] is { } lost)
        {
            await RecordUndeliveredAsync(lost);
        }
        else if (options.Numbering.NumberOf(message.From.Uri) is { } number
            && !await texts.TakeAsync(TextOf(message, number, stack.Loop.Time.GetUtcNow()))
            && options.Sms is { } sms && _autoReplied.Find(number) is null)
        {
            _autoReplied.Set(number, number);
            stack.Send(
                Outbox.MessageTo(number, $"{options.Name}: {NobodyReads}", Tokens.New(), sms, options.ElementId), _ => { });
        }

        return transaction.CreateResponse(200);
    }

    private async Task RecordUndeliveredAsync(string id)
    {
        if ((await store.AllAsync()).FirstOrDefault(operation => operation.Has(id)) is { } owner
            && owner.Entries.Find(entry => entry.Id == id) is TextQueued text)
        {
            var failure = new TextSettled(id, "the network could not deliver it")
            {
                Id = $"lost-{id}",
                PersonId = text.PersonId,
            };
            await store.AddAsync(owner.Id, options.Name, _ => [failure]);
        }
    }
}
