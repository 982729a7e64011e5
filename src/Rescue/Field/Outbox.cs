using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Rescue.Operations;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Rescue.Field;

/// <summary>
/// Sends pending texts to the SMS gateway: in order for each phone, and in parallel for different phones.
/// </summary>
internal sealed class Outbox(
    OperationStore store,
    CallOuts callOuts,
    SipSender sip,
    RescueOptions options,
    ChangeSignal changes,
    TimeProvider time,
    ILogger<Outbox> logger)
    : PollingWorker(changes, logger)
{
    // Short, so that the coordinator learns in time whom to ring instead.
    private static readonly TimeSpan SendTimeout = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, Task> _sending = [];

    public static SipRequest MessageTo(string number, string text, string id, SmsOptions sms, string domain)
    {
        var gateway = sms.Gateway.WithoutHeaders();
        var message = SipRequest.Create("MESSAGE", gateway.WithUser(number), new NameAddress(SipUri.Of(sms.Number, domain)));
        message.Headers.Add("Route", $"<{gateway.With("lr")}>");
        message.Headers.Add(TextMessage.IdHeader, id);
        message.SetBody(TextMessage.BodyOf(text));
        return message;
    }

    protected override async Task PollAsync(CancellationToken stop)
    {
        foreach (var open in (await store.AllAsync()).Where(operation => operation.IsOpen))
        {
            await store.AddAsync(open.Id, options.Name, now => callOuts.TextsForOfflineSearchers(now, time.GetUtcNow()));
        }

        // Read this before the operations. Otherwise a send that finishes between the two reads would be repeated.
        var busy = _sending.Where(pair => !pair.Value.IsCompleted).Select(pair => pair.Key).ToHashSet();
        var pending = (await store.AllAsync())
            .SelectMany(operation => operation.PendingTexts, (operation, text) => (operation.Id, text));
        foreach (var (operation, text) in pending.OrderBy(each => each.text.At).Where(each => busy.Add(each.text.Number)))
        {
            _sending[text.Number] = TryRunAsync(() => SendAsync(operation, text, stop), stop);
        }
    }

    private async Task SendAsync(string operation, TextQueued text, CancellationToken stop)
    {
        var fault = "no SMS gateway is set up";
        var started = time.GetTimestamp();
        while (options.Sms is { } sms)
        {
            var response = await sip.SendAsync(MessageTo(text.Number, text.Text, text.Id, sms, options.ElementId))
                .WaitAsync(stop);
            fault = response.IsSuccess ? null
                : response.Status == 404 ? $"{sms.Number} is not among the gateway's ServiceNumbers, or we are not its sender"
                : response.Reason;
            if (response.Status is not (408 or 503 or 504) || time.GetElapsedTime(started) > SendTimeout)
            {
                break;
            }

            await Task.Delay(RetryInterval, time, stop);
        }

        await store.AddAsync(operation, options.Name, _ => [new TextSettled(text.Id, fault) { PersonId = text.PersonId }]);
    }
}
