using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Texts;

/// <summary>Judges whether the holder of a conversation is there. Used on the loop only.</summary>
/// <remarks>
/// A registration outlives its phone, and a phone accepts texts in an empty room. So the holder needs working equipment at all
/// times, and must show a sign of life when the texter is waiting.
/// </remarks>
internal sealed class Attendance(Exchange exchange, TextRelay relay, PhoneTexts phones)
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(20);

    private readonly Dictionary<string, Probe> _probes = [];

    private Roster Roster => exchange.Roster;

    /// <summary>Why the holder cannot see the conversation, or null if they can.</summary>
    public string? EquipmentFault(Conversation conversation, string holder)
    {
        if (Roster.Find(holder) is not { Status: not CallTakerStatus.Offline } callTaker)
        {
            return "the call-taker cannot be reached";
        }

        if (Roster.HasConsole(holder))
        {
            return null;
        }

        if (conversation.Station == Station.Console)
        {
            return "the call-taker's console has stopped";
        }

        var hasPhone = relay.Reaches(conversation) && (!conversation.IsTaken || PhoneAnswers(callTaker));
        return hasPhone ? null : "the call-taker cannot be reached";
    }

    /// <summary>Whether a text has waited <c>TextTimeout</c> for a reply, while its holder did nothing at all.</summary>
    public bool IsNeglected(Conversation conversation, string holder)
    {
        var limit = exchange.Options.TextTimeout;
        var isOnACall = Roster.Find(holder)?.Status == CallTakerStatus.Busy;
        return !isOnACall && !Roster.HasActedWithin(holder, limit) && exchange.Now - WaitingSince(conversation) >= limit;
    }

    // A new holder's time starts when they take it. The PSAP's automatic replies are no answer.
    private DateTimeOffset? WaitingSince(Conversation conversation)
    {
        var timeline = conversation.Record.Timeline;
        var unanswered = timeline.Skip(timeline.FindLastIndex(IsReply) + 1).FirstOrDefault(Conversation.IsIncoming);
        var taken = timeline.FindLast(line => line.Kind == "joined");
        return taken?.At > unanswered?.At ? taken.At : unanswered?.At;
    }

    private bool IsReply(CallEvent line) =>
        line.Kind == "text" && !Conversation.IsIncoming(line) && line.Party != exchange.Options.Name;

    // The verdict of the last probe stands while the next is on its way. One from an earlier conversation is too old to count.
    private bool PhoneAnswers(CallTaker callTaker)
    {
        var now = exchange.Loop.Elapsed;
        if (!_probes.TryGetValue(callTaker.Name, out var probe) || now - probe.AskedAt > ProbeInterval)
        {
            probe = _probes[callTaker.Name] = new Probe { NextAt = now + ProbeInterval };
        }

        probe.AskedAt = now;
        if (probe.NextAt <= now)
        {
            probe.NextAt = TimeSpan.MaxValue;
            _ = RunAsync(probe, callTaker);
        }

        return probe.WasAnswered;
    }

    private async Task RunAsync(Probe probe, CallTaker callTaker)
    {
        probe.WasAnswered = await phones.AnswersAsync(callTaker);
        probe.NextAt = exchange.Loop.Elapsed + (probe.WasAnswered ? ProbeInterval : TimeSpan.Zero);
    }

    private sealed class Probe
    {
        public TimeSpan NextAt { get; set; }

        /// <summary>When its verdict was last wanted.</summary>
        public TimeSpan AskedAt { get; set; }

        public bool WasAnswered { get; set; } = true;
    }
}
