using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Rescue.Operations;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Rescue.Field;

/// <summary>
/// Hands the texts that operations owe to the SMS gateway: each phone's in order, and different phones' side by side.
/// </summary>
internal sealed class Outbox(
    OperationBook book,
    CallOuts callOuts,
    SipSender sip,
    RescueOptions options,
    Changes changes,
    TimeProvider time,
    ILogger<Outbox> logger)
    : Rounds(changes, logger)
{
    // Short, so that the coordinator learns in time whom to ring instead.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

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

    protected override async Task RoundAsync(CancellationToken stop)
    {
        foreach (var open in (await book.AllAsync()).Where(operation => operation.IsOpen))
        {
            await book.AddAsync(open.Id, options.Name, now => callOuts.TextThoseOutOfTouch(now, time.GetUtcNow()));
        }

        // Looked at before the operations, or a text that is settled in between would be sent again.
        var busy = _sending.Where(pair => !pair.Value.IsCompleted).Select(pair => pair.Key).ToHashSet();
        var owed = (await book.AllAsync())
            .SelectMany(operation => operation.OwedTexts, (operation, text) => (operation.Id, text));
        foreach (var (operation, text) in owed.OrderBy(each => each.text.At).Where(each => busy.Add(each.text.Number)))
        {
            _sending[text.Number] = GuardedAsync(() => SendAsync(operation, text, stop), stop);
        }
    }

    private async Task SendAsync(string operation, TextQueued text, CancellationToken stop)
    {
        var fault = "no SMS gateway is set up";
        for (var started = time.GetTimestamp(); options.Sms is { } sms; await Task.Delay(TimeSpan.FromSeconds(3), time, stop))
        {
            var response = await sip.SendAsync(MessageTo(text.Number, text.Text, text.Id, sms, options.ElementId))
                .WaitAsync(stop);
            fault = response.IsSuccess ? null
                : response.Status == 404 ? $"{sms.Number} is not among the gateway's ServiceNumbers, or we are not its sender"
                : response.Reason;
            if (response.Status is not (408 or 503 or 504) || time.GetElapsedTime(started) > Patience)
            {
                break;
            }
        }

        await book.AddAsync(operation, options.Name, _ => [new TextSettled(text.Id, fault) { PersonId = text.PersonId }]);
    }
}
