using Ng911.Psapd.Records;

namespace Ng911.Psapd.Interactions;

/// <summary>How a party comes into a call or a conversation, and how either ends.</summary>
internal static class PartyRules
{
    public static Party Invite(Step step, Destination destination, LegRole role, string? relieves = null)
    {
        var interaction = step.Interaction;
        var party = new Party
        {
            Id = interaction.IsText ? Words.Of(role) : step.Context.NewId()[..8],
            Name = destination.Name,
            Role = role,
            Account = destination.Account,
            Address = destination.Uri,
            Destination = destination,
            IsOutsider = role != LegRole.Caller && !destination.MayKnowCaller(role),
            Relieves = relieves,
        };
        interaction.HasHadOutsiders |= party.IsOutsider;
        step.Note(LineKinds.Invited, party.Name, Words.Of(role));
        if (party.IsOutsider && step.Record.IsEmergencyWork)
        {
            step.Note(
                "not-briefed", party.Name, "Not a listed agency: tell them who the caller is, and where, if they need to know");
        }

        Add(step, party);
        return party;
    }

    public static void Add(Step step, Party party)
    {
        step.Interaction.Parties.Add(party);
        step.Party ??= party;
        step.Raise(new PartyAdded(party));
    }

    public static void Connect(Step step, Party party)
    {
        var record = step.Record;
        party.Status = 200;
        party.Reason = "OK";
        step.Note(LineKinds.Joined, party.Name, Words.Of(party.Role));
        var isCallTaker = party.Role == LegRole.CallTaker;
        step.Raise(new PartyConnected(party, IsAnswer: isCallTaker && record.AnsweredAt is null && !step.Interaction.IsText));
        if (isCallTaker)
        {
            record.JoinedBy.Add(party.Name);
        }

        if (party.Serves && record.AnsweredAt is null)
        {
            record.AnsweredAt = step.Now;
            record.AnsweredBy = party.Name;
            step.Raise(new RecordChanged());
            step.Raise(new Answered());
        }
    }

    public static void CountMiss(Step step, string account) =>
        step.Interaction.Misses[account] = step.Interaction.Misses.GetValueOrDefault(account) + 1;

    /// <summary>Closes the record. The parties have been dealt with.</summary>
    public static void End(Step step, CallOutcome outcome)
    {
        step.Record.Outcome = outcome;
        step.Record.EndedAt = step.Now;
        step.Note(LineKinds.Ended, text: Words.Of(outcome));
        step.Raise(new RecordChanged());
        step.Raise(new Ended(outcome));
    }
}
