using System.Runtime.CompilerServices;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Passes a conversation's lines on, one at a time and in order: to its holder's SIP phone, or to the PSAP that it was
/// transferred to. A console needs none of this, since it shows the timeline.
/// </summary>
internal sealed class TextRelay(Exchange exchange, ConversationStore store, PhoneTexts phones, Handovers handovers)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(3);

    private readonly ConditionalWeakTable<Conversation, Attempt> _attempts = [];

    /// <summary>The first line that its recipient should have and has not.</summary>
    public static CallEvent? NextOf(Conversation conversation)
    {
        var timeline = conversation.Record.Timeline;
        return timeline.Skip(timeline.FindLastIndex(line => line.Id == conversation.RelayedUpTo) + 1).FirstOrDefault(line =>
            conversation.ForwardTo is not null
                ? line.Kind == "located" || Conversation.IsIncoming(line)
                : Conversation.IsIncoming(line) || (line.Kind is "text" or "undelivered" && IsNews(line, conversation)));
    }

    public static bool IsUpToDate(Conversation conversation) =>
        conversation.RelayedUpTo is not null && NextOf(conversation) is null;

    /// <summary>Whether the holder has a phone to which the texts go, and which has not failed the last one.</summary>
    public bool Reaches(Conversation conversation) =>
        HasRecipient(conversation)
        && !(_attempts.TryGetValue(conversation, out var attempt) && attempt.Turn == conversation.Turn && attempt.HasFailed);

    public void Run(Conversation conversation)
    {
        var last = _attempts.TryGetValue(conversation, out var found) && found.Turn == conversation.Turn ? found : null;
        if ((last is null || last.NextAt <= exchange.Loop.Elapsed) && HasRecipient(conversation)
            && NextOf(conversation) is not null)
        {
            var attempt = last ?? new Attempt(conversation.Turn);
            attempt.NextAt = TimeSpan.MaxValue;
            _attempts.AddOrUpdate(conversation, attempt);
            _ = RunAsync(conversation, attempt);
        }
    }

    // A new holder is shown what colleagues wrote before them, and whoever holds it is told of a reply that was lost.
    private static bool IsNews(CallEvent line, Conversation conversation) => line.Kind == "undelivered"
        || (line.Party != conversation.Holder && conversation.Record.WasJoinedBy(line.Party ?? ""));

    private bool HasRecipient(Conversation conversation) =>
        conversation.ForwardTo is not null
            || exchange.Roster.Find(conversation.Holder ?? "") is { Browser: null, Phones: [_, ..] };

    private async Task RunAsync(Conversation conversation, Attempt attempt)
    {
        while (true)
        {
            // The line and the progress so far are on disk before it is sent, so a crash can repeat one line at most.
            var line = NextOf(conversation);
            await store.StoredAsync();
            if (attempt.Turn != conversation.Turn || !HasRecipient(conversation) || (line ?? NextOf(conversation)) is null)
            {
                attempt.NextAt = TimeSpan.Zero;
                return;
            }

            if (line is null)
            {
                continue;
            }

            var response = await (conversation.ForwardTo is { } psap
                ? handovers.ForwardAsync(conversation, psap, line)
                : phones.ShowAsync(conversation, line));
            if (attempt.Turn != conversation.Turn)
            {
                return;
            }

            // RFC 3261 §8.2.2.2: 482 is how a phone says that it already has this very request.
            // A PSAP that cannot read a location by itself gets it with the next text.
            var isUnreadable = response.Status is 400 or 405 or 415 or 488 or 501 or 606;
            var isDone = conversation.ForwardTo is null ? response.Status == 482 : line.Kind == "located" && isUnreadable;
            attempt.HasFailed = !response.IsSuccess && !isDone;
            if (attempt.HasFailed)
            {
                var takesNoText = conversation.ForwardTo is null && isUnreadable;
                attempt.NextAt = takesNoText ? TimeSpan.MaxValue : exchange.Loop.Elapsed + RetryAfter;
                return;
            }

            conversation.RelayedUpTo = line.Id;
            store.Save(conversation);
            if (conversation.Holder is not { } holder)
            {
                conversation.AttendedAt = exchange.Loop.Elapsed;
            }
            else if (!exchange.Roster.IsAbsent(holder))
            {
                // A phone accepts texts in an empty room too, so it does not speak for someone who was found absent.
                exchange.Texts.Take(conversation);
            }
        }
    }

    /// <summary>The relaying to one recipient.</summary>
    private sealed class Attempt(int turn)
    {
        public int Turn => turn;

        /// <summary>The earliest that it may run again; never, while it runs.</summary>
        public TimeSpan NextAt { get; set; }

        public bool HasFailed { get; set; }
    }
}
