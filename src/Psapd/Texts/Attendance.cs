using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Judges whether the holder of a conversation is there. Used on the loop only.</summary>
/// <remarks>
/// A registration outlives its phone, and a phone accepts texts in an empty room. So the holder needs working equipment at all
/// times, and must show a sign of life when the texter is waiting.
/// </remarks>
internal sealed class Attendance(Roster roster, TextRelay relay, PhoneTexts phones, EventLoop loop, PsapOptions options)
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(20);

    private readonly Dictionary<string, Probe> _probes = [];

    /// <summary>Why the holder cannot see the conversation, or null if they can.</summary>
    public string? EquipmentFault(Interaction text, string holder)
    {
        if (roster.Find(holder) is not { Status: not CallTakerStatus.Offline } callTaker)
        {
            return "the call-taker cannot be reached";
        }

        if (roster.HasConsole(holder))
        {
            return null;
        }

        if (text.Conversation!.Station == Station.Console)
        {
            return "the call-taker's console has stopped";
        }

        var hasPhone = relay.Reaches(text) && (!text.IsAttended || PhoneAnswers(callTaker));
        return hasPhone ? null : "the call-taker cannot be reached";
    }

    /// <summary>Whether a text has waited <c>TextTimeout</c> for a reply, while its holder did nothing at all.</summary>
    public bool IsNeglected(Interaction text, string holder)
    {
        var limit = options.TextTimeout;
        var isOnACall = roster.Find(holder)?.Status == CallTakerStatus.Busy;
        return !isOnACall && !roster.HasActedWithin(holder, limit) && loop.Time.GetUtcNow() - WaitingSince(text) >= limit;
    }

    // A new holder's time starts when they take it.
    private static DateTimeOffset? WaitingSince(Interaction text)
    {
        var unanswered = text.UnansweredLines.FirstOrDefault();
        var taken = text.Record.Timeline.FindLast(line => line.Kind == LineKinds.Joined);
        return taken?.At > unanswered?.At ? taken.At : unanswered?.At;
    }

    // The verdict of the last probe stands while the next is on its way. One from an earlier conversation is too old to count.
    private bool PhoneAnswers(CallTaker callTaker)
    {
        var now = loop.Elapsed;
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
        probe.NextAt = loop.Elapsed + (probe.WasAnswered ? ProbeInterval : TimeSpan.Zero);
    }

    private sealed class Probe
    {
        public TimeSpan NextAt { get; set; }

        /// <summary>When its verdict was last wanted.</summary>
        public TimeSpan AskedAt { get; set; }

        public bool WasAnswered { get; set; } = true;
    }
}
