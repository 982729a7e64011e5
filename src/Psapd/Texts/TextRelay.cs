using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Passes a conversation's lines on, one at a time and in order: to its holder's SIP phone, or to the PSAP that it was
/// transferred to. A console needs none of this, since it shows the timeline.
/// </summary>
internal sealed class TextRelay(
    Switchboard switchboard,
    TextChannels channels,
    ConversationStore store,
    PhoneTexts phones,
    Handovers handovers,
    Roster roster,
    EventLoop loop) : ISubscriber
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(3);

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (interaction.IsText && happened is MessageCompleted or HandsChanged)
        {
            Run(interaction);
        }
    }

    /// <summary>Whether the holder has a phone to which the texts go, and which has not failed the last one.</summary>
    public bool Reaches(Interaction text) => HasRecipient(text) && AttemptOf(text) is not { HasFailed: true };

    public void Run(Interaction text)
    {
        var attempt = AttemptOf(text) ?? new RelayAttempt(text.Conversation!.Turn);
        if (attempt.NextAt <= loop.Elapsed && HasRecipient(text) && text.NextToRelay is not null)
        {
            attempt.NextAt = TimeSpan.MaxValue;
            channels.Of(text).Relaying = attempt;
            _ = RunAsync(text, text.Conversation!, attempt);
        }
    }

    private RelayAttempt? AttemptOf(Interaction text) =>
        channels.Of(text).Relaying is { } attempt && attempt.Turn == text.Conversation!.Turn ? attempt : null;

    private bool HasRecipient(Interaction text) =>
        text.State == InteractionState.Forwarded || roster.Find(text.Holder?.Account ?? "") is { Browser: null, Phones: [_, ..] };

    private async Task RunAsync(Interaction text, Conversation conversation, RelayAttempt attempt)
    {
        while (true)
        {
            // The line and the progress so far are on disk before it is sent, so a crash can repeat one line at most.
            var line = text.NextToRelay;
            await store.StoredAsync();
            if (attempt.Turn != conversation.Turn || !HasRecipient(text) || (line ?? text.NextToRelay) is null)
            {
                attempt.NextAt = TimeSpan.Zero;
                return;
            }

            if (line is null)
            {
                continue;
            }

            var psap = conversation.ForwardTo;
            var response = await (psap is null ? phones.ShowAsync(text, line) : handovers.ForwardAsync(text, psap, line));
            if (attempt.Turn != conversation.Turn)
            {
                return;
            }

            // RFC 3261 §8.2.2.2: 482 is how a phone says that it already has this very request.
            // A PSAP that cannot read a location by itself gets it with the next text.
            var isUnreadable = response.Status is 400 or 405 or 415 or 488 or 501 or 606;
            var isDone = psap is null ? response.Status == 482 : line.Kind == LineKinds.Located && isUnreadable;
            attempt.HasFailed = !response.IsSuccess && !isDone;
            if (attempt.HasFailed)
            {
                var takesNoText = psap is null && isUnreadable;
                attempt.NextAt = takesNoText ? TimeSpan.MaxValue : loop.Elapsed + RetryAfter;
                return;
            }

            NoteRelayed(text, line);
        }
    }

    private void NoteRelayed(Interaction text, CallEvent line)
    {
        switchboard.Send(text, new ReportRelayed(line.Id));
        if (text.Holder is not { } holder)
        {
            channels.Of(text).AttendedAt = loop.Elapsed;
        }
        else if (!roster.IsAbsent(holder.Name))
        {
            // A phone accepts texts in an empty room too, so its 200 does not prove that an absent holder is back.
            switchboard.Send(text, new ConfirmHolder());
        }
    }
}
