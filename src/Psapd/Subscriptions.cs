using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd;

/// <summary>Everything that follows the switchboard's events.</summary>
internal sealed class Subscriptions(
    LogWriter log,
    CallJournal journal,
    CallMetrics metrics,
    ConversationStore conversations,
    Roster roster,
    CallbackList callbacks,
    Distributor distributor,
    VoiceEffects voice,
    Referrals referrals,
    ConferenceEvents conferenceEvents,
    Rebids rebids,
    Replies replies,
    LostReplies lostReplies,
    TextRelay relay,
    TextReview review)
{
    /// <summary>
    /// First the records, so that nothing is sent before it is queued for the database; then the queue; then effects.
    /// A conversation's row goes before its call's, since a restart would never find or close a text call that has none.
    /// </summary>
    public ISubscriber[] InOrder =>
    [
        conversations, log, journal, metrics,
        roster, callbacks, distributor,
        voice, referrals, conferenceEvents, rebids, replies, lostReplies, relay, review,
    ];
}
