using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>
/// Texts an emergency service by SIP MESSAGE, with the location, and reads the replies for the plan's duration.
/// </summary>
public sealed class EmergencyText(CallPlan plan, TimeProvider time, Action<CallStep> tell)
{
    private readonly long _began = time.GetTimestamp();

    /// <summary>Sends the texts in turn, as they come, until one is refused.</summary>
    /// <returns>The response to the last.</returns>
    public async Task<CallReport> SendAsync(IAsyncEnumerable<string> texts, CancellationToken stop = default)
    {
        using var routing = new CallerRouting(plan, time, Tell);
        var (phone, fault) = await routing.PrepareAsync(stop);
        using var handset = phone;
        return handset is null
            ? new CallReport(503, fault!, false)
            : await handset.Stack.Loop.InvokeAsync(() => ConverseAsync(handset, routing, texts, stop)).Unwrap();
    }

    private void Tell(string text) => tell(new CallStep(time.GetElapsedTime(_began), text));

    private async Task<CallReport> ConverseAsync(
        Handset handset, CallerRouting routing, IAsyncEnumerable<string> texts, CancellationToken stop)
    {
        // A conversation stays with the PSAP that it began with, wherever the texter goes.
        var nextHop = routing.NextHop!;
        async Task<SipResponse> SendAsync(Action<SipRequest> complete)
        {
            var message = routing.Request("MESSAGE", handset, nextHop);
            complete(message);
            var silence = handset.WatchFor(nextHop, Tell);
            var response = await handset.Agent.RequestAsync(message, contactUser: plan.From);
            silence.Cancel();
            return response;
        }

        using var over = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var (report, updating) = (new CallReport(400, "There was no text to send", false), (Task?)null);
        handset.Texted = message => Handset.Read(message, Tell);
        await foreach (var text in texts.WithCancellation(stop))
        {
            Tell($"MESSAGE sent to {nextHop}");
            void Fill(SipRequest message)
            {
                foreach (var part in routing.Locate(message).Prepend(TextMessage.BodyOf(text)))
                {
                    message.Attach(part);
                }
            }

            var response = await SendAsync(Fill).WaitAsync(stop);
            while (!response.IsSuccess && routing.HopAfter(nextHop, response) is { } other)
            {
                nextHop = other;
                Tell($"{response.Status} {response.Reason}, so it is sent to {nextHop}");
                response = await SendAsync(Fill).WaitAsync(stop);
            }

            report = new CallReport(response.Status, response.Reason, false);
            Tell($"{response.Status} {response.Reason}");
            if (!response.IsSuccess)
            {
                break;
            }

            updating ??= routing.KeepUpdatingAsync(SendAsync, over.Token);
        }

        await Task.WhenAny(Task.Delay(report.WasAnswered ? plan.Duration : TimeSpan.Zero, time, stop));
        await over.CancelAsync();
        return report;
    }
}
