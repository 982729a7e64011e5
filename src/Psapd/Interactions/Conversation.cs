using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>Where a holder reads and answers a conversation. The numbers are stored.</summary>
internal enum Station
{
    Unknown = 0,
    Console = 1,
    Phone = 2,
}

/// <summary>What an interaction has only if it is a text conversation.</summary>
internal sealed class Conversation
{
    /// <summary>Tells this person from every other.</summary>
    public required string Texter { get; init; }

    public Station Station { get; set; }

    /// <summary>The call-taker who last lost it by not being there.</summary>
    public string? TakenFrom { get; set; }

    /// <summary>Whether it is for now not offered to <see cref="TakenFrom"/>, unless they show a sign of life.</summary>
    public bool IsWithheld { get; set; }

    /// <summary>Another PSAP that now has the conversation.</summary>
    public SipUri? ForwardTo { get; set; }

    /// <summary>The id of the last line that reached the holder's phone or the other PSAP.</summary>
    public string? RelayedUpTo { get; set; }

    /// <summary>Goes up each time that it changes hands, so that a late response is not taken for a current one.</summary>
    public int Turn { get; set; }

    /// <summary>The version that first showed the texter's latest line.</summary>
    public int LastTextVersion { get; set; }
}

/// <summary>Questions about a conversation's timeline.</summary>
internal static class ConversationLines
{
    extension(Interaction text)
    {
        /// <summary>The texter's lines since a call-taker last replied. The PSAP's automatic replies are no answer.</summary>
        public IEnumerable<CallEvent> UnansweredLines => text.Record.Timeline
            .Skip(text.Record.Timeline.FindLastIndex(line => line.Author == LineAuthor.CallTaker) + 1)
            .Where(line => line.IsIncoming);

        /// <summary>Only a machine has written, so there is nobody to send notices to.</summary>
        public bool IsNonInteractive =>
            text.Record.Timeline.FindAll(line => line is { IsIncoming: true, Kind: LineKinds.Text }) is [_, ..] lines
            && lines.TrueForAll(line => line.Author == LineAuthor.Machine);

        /// <summary>
        /// The first line that the holder's phone, or the PSAP that it was transferred to, should have and has not.
        /// </summary>
        public CallEvent? NextToRelay => text.Record.Timeline
            .Skip(text.Record.Timeline.FindLastIndex(line => line.Id == text.Conversation!.RelayedUpTo) + 1)
            .FirstOrDefault(line => line.IsIncoming || IsAlsoRelayed(text, line));

        public bool IsRelayedWhole => text.Conversation!.RelayedUpTo is not null && text.NextToRelay is null;
    }

    // Another PSAP is told of the texter's moves. A holder is shown what colleagues wrote before them, and any reply that was
    // lost.
    private static bool IsAlsoRelayed(Interaction text, CallEvent line) => text.Conversation!.ForwardTo is not null
        ? line.Kind == LineKinds.Located
        : line.Kind == LineKinds.Undelivered
            || (line is { Author: LineAuthor.CallTaker, Party: { } author } && author != text.Holder?.Account
                && text.Record.WasJoinedBy(author));
}
