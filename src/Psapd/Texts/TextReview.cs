using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>
/// Looks at every conversation once a second, and takes it from a call-taker or a PSAP that does not attend to it. Used on the
/// loop only.
/// </summary>
internal sealed class TextReview(
    Switchboard switchboard,
    TextChannels channels,
    TextRelay relay,
    Attendance attendance,
    Distributor distributor,
    Roster roster,
    EventLoop loop,
    PsapOptions options) : ISubscriber
{
    /// <summary>How long a texter's messages follow a transfer, and how long a report of a lost reply is awaited.</summary>
    public static readonly TimeSpan FollowFor = TimeSpan.FromHours(1);

    // Long enough for a console to reload, or a phone to restart.
    private static readonly TimeSpan AbsenceLimit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private Alarm? _next;

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (!interaction.IsText)
        {
            return;
        }

        if (happened is HandsChanged or PartyConnected)
        {
            channels.Of(interaction).AttendedAt = loop.Elapsed;
        }

        ReviewLater();
    }

    public void ReviewAll()
    {
        _next?.Cancel();
        foreach (var text in switchboard.Conversations.ToList())
        {
            Review(text, channels.Of(text));
            relay.Run(text);
        }

        distributor.DistributeSoon();
        ReviewLater();
    }

    private void ReviewLater()
    {
        if (_next is not { IsSet: true } && switchboard.Conversations.Count > 0)
        {
            _next = loop.After(Interval, ReviewAll);
        }
    }

    private void Review(Interaction text, TextChannel channel)
    {
        // The absent holder is then tried again, as a last resort.
        if (text.Conversation!.IsWithheld && loop.Elapsed - channel.TakenAwayAt >= AbsenceLimit)
        {
            switchboard.Send(text, new StopWithholding());
        }

        var unattended = loop.Elapsed - channel.AttendedAt;
        switch (text)
        {
            case { State: InteractionState.New }:
                // Its first message is slow to be stored, and must not keep it out of the queue.
                switchboard.Send(text, new Attend());
                break;
            case { State: InteractionState.Forwarded, NextToRelay: { } stuck }:
                if (unattended >= AbsenceLimit && loop.Time.GetUtcNow() - stuck.At >= AbsenceLimit)
                {
                    switchboard.Send(text, new Requeue($"{text.Conversation.ForwardTo} takes no more texts"));
                }

                break;
            case { State: InteractionState.Forwarded } when unattended >= FollowFor:
                channel.Session?.Close();
                switchboard.Send(text, new StopForwarding());
                break;
            case { Holder: { IsConnected: false } holder } when unattended >= options.RingTimeout:
                PassOn(text, channel, holder.Name);
                break;
            case { Holder: { IsConnected: true } holder }:
                ReviewHolder(text, channel, holder.Name, unattended);
                break;
        }
    }

    // With nobody else free it stays on offer to the same call-taker, who may yet look.
    private void PassOn(Interaction text, TextChannel channel, string holder)
    {
        channel.AttendedAt = loop.Elapsed;
        switchboard.Send(text, new CountMiss());
        switchboard.Send(text, new AskToWait());
        var next = distributor.BestFor(text);
        if (next is null ? attendance.EquipmentFault(text, holder) is not null : next.Name != holder)
        {
            switchboard.Send(text, new Requeue("it was not answered"));
        }
    }

    private void ReviewHolder(Interaction text, TextChannel channel, string holder, TimeSpan unattended)
    {
        if (text.Conversation!.Station == Station.Unknown && roster.HasConsole(holder))
        {
            switchboard.Send(text, new ConfirmHolder(Station.Console));
        }

        var fault = attendance.EquipmentFault(text, holder);
        if (fault is null)
        {
            channel.AttendedAt = loop.Elapsed;
        }

        if (fault is not null && unattended >= AbsenceLimit)
        {
            TakeAway(text, channel, fault);
        }
        else if (attendance.IsNeglected(text, holder))
        {
            TakeAway(text, channel, "a text went unanswered, and the call-taker did nothing meanwhile");
        }
    }

    private void TakeAway(Interaction text, TextChannel channel, string why)
    {
        channel.TakenAwayAt = loop.Elapsed;
        switchboard.Send(text, new Requeue(why, IsHolderAbsent: true));
    }
}
