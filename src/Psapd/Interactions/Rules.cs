using Ng911.Psapd.Records;

namespace Ng911.Psapd.Interactions;

/// <summary>
/// The state machine of calls and conversations: a command goes in, the interaction changes, and events come out. It opens no
/// socket, file or mixer, sets no timer, and reads no clock.
/// </summary>
internal static class Rules
{
    public static CommandResult Apply(Interaction interaction, Command command, RuleContext context, DateTimeOffset now)
    {
        if (Checks.RefusalOf(interaction, command, context) is { } refusal)
        {
            return new CommandResult(refusal, []);
        }

        var step = new Step(interaction, context, now);
        if (command is Arrive)
        {
            step.Raise(new Arrived());
            step.Note(LineKinds.Arrived, step.Record.CallerLabel, Words.Of(step.Record.Kind));
        }
        else if (command is RecordCommand)
        {
            RecordRules.Apply(step, command);
        }
        else if (interaction.IsText)
        {
            TextRules.Apply(step, command);
        }
        else
        {
            CallRules.Apply(step, command);
        }

        Settle(step);
        return new CommandResult(null, step.Events, step.Party);
    }

    /// <summary>The state that an interaction's parties and flags put it in.</summary>
    public static InteractionState StateOf(Interaction interaction) => interaction switch
    {
        { Conversation.ForwardTo: not null } => InteractionState.Forwarded,
        { Record.Outcome: not null } => InteractionState.Ended,
        { Dismissal: not null } => InteractionState.Closing,
        { IsHeld: true } => InteractionState.Held,
        { IsAttended: true, Caller.IsConnected: true } => InteractionState.Active,
        _ when interaction.Attendants.Any() => InteractionState.Ringing,
        { Caller: not null } => InteractionState.Waiting,
        _ => InteractionState.New,
    };

    private static void Settle(Step step)
    {
        var interaction = step.Interaction;
        if (!interaction.IsAttended)
        {
            // Hold ends with the last of those who could have lifted it.
            interaction.IsHeld = false;
        }
        else if (!interaction.IsText)
        {
            interaction.IsToldToWait = false;
        }

        var before = interaction.State;
        interaction.State = StateOf(interaction);
        if (step.Events.Count > 0 || step.HasQuietChange || interaction.State != before)
        {
            interaction.Version++;
            step.Raise(new Changed(before, interaction.State));
        }
    }
}
