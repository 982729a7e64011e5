using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>The one place in which a command is refused, whichever way it came. It changes nothing.</summary>
internal static class Checks
{
    private const int LongestLine = 2000;

    public static Refusal NoSuchCall { get; } = new(404, "There is no such call, or it has ended");

    private static Refusal NoSuchParty { get; } = new(404, "That party is not on the call");

    /// <summary>Null if the command may be carried out.</summary>
    public static Refusal? RefusalOf(Interaction interaction, Command command, RuleContext context) => command switch
    {
        RecordCommand => null,
        ReportTyping when !interaction.IsText => null,
        TextCommand => interaction.IsText ? OfText(interaction, command) : NoSuchCall,
        _ when !interaction.IsOpen => NoSuchCall,
        Arrive or Offer or AskToWait => null,
        Say say when interaction.Conversation?.TakenFrom == say.By.Name => OfLine(say),
        AddParty { WasAuthorised: true } when !interaction.IsText => null,
        VoiceControl or not (Control or Answer) when interaction.IsText => NoSuchCall,
        Control control when RefusalToControl(interaction, control.By) is { } refusal => refusal,
        _ => interaction.IsText ? OfText(interaction, command) : OfCall(interaction, command, context),
    };

    /// <summary>
    /// The first check of a <see cref="Control"/>, for a sender who must look something up before they can give it.
    /// </summary>
    public static Refusal? RefusalToControl(Interaction interaction, Actor by)
    {
        if (by.PartyId is { } id)
        {
            return interaction.Find(id) is { Serves: true }
                ? null
                : new Refusal(403, "Only those who attend the call may add to it");
        }

        var others = interaction.IsText ? "whoever has the conversation" : "someone on the call";
        return by.IsSupervisor || interaction.PartiesOf(by.Name).Count > 0
            ? null
            : new Refusal(403, $"Only a supervisor or {others} may do that");
    }

    /// <summary>Why a call-taker's phone cannot be rung now, or null.</summary>
    public static Refusal? Unreachable(string name, CallTakerStatus status) => status switch
    {
        CallTakerStatus.Offline => new Refusal(480, $"{name} has no phone registered"),
        CallTakerStatus.Busy or CallTakerStatus.Ringing => new Refusal(486, $"{name} is on another call"),
        _ => null,
    };

    private static Refusal? OfCall(Interaction call, Command command, RuleContext context) => command switch
    {
        Answer answer when call.PartiesOf(answer.By.Name).Exists(party => !party.IsConnected) => null,
        Answer answer => call.IsInQueue ? Unreachable(answer.By.Name, answer.Status) : new(486, "Someone else has this call"),
        RemoveParty remove => OfParty(call, remove.PartyId, remove.By),
        Mute mute => OfParty(call, mute.PartyId, mute.By),
        Hold when !call.IsAttended => new(409, "Nobody attends the call yet"),
        Release release when call.PartiesOf(release.By.Name).Count == 0 => new(409, "You are not on this call"),
        Say when call.Caller?.Media.Kinds.Contains("text") != true => new(409, "The caller's phone takes no text on this call"),
        Say say => OfLine(say),
        Supervise asked when call.PartiesOf(asked.By.Name).Count == 0 => Unreachable(asked.By.Name, asked.Status),
        CancelDismissal when call.Dismissal is null => new(409, "The call is not being ended"),
        PartyReport report when call.Find(report.PartyId) is null => NoSuchParty,
        ReportBye bye when context.CallerHangup == CallerHangup.Refuse => OfBye(call, bye),
        _ => null,
    };

    private static Refusal? OfText(Interaction text, Command command) => command switch
    {
        // Anyone may take one that nobody has taken yet, and a supervisor may take over any.
        Answer answer when text.Holder?.Account == answer.By.Name => null,
        Answer { By.IsSupervisor: false } when text.IsAttended => new(409, "Someone else has this conversation"),
        Answer { Status: CallTakerStatus.Offline } answer => Unreachable(answer.By.Name, answer.Status),
        AddParty { IsTransfer: false } => new(409, "Nobody can be added to a text conversation"),
        AddParty { Destination: { Account: null } psap } => OfHandover(psap),
        Release { SeenVersion: { } seen } when seen < text.Conversation!.LastTextVersion =>
            new(409, "Another text has just come. Read it before you release"),
        Say say => OfLine(say),
        CompleteHandover handover when handover.Turn != text.Conversation!.Turn =>
            new(486, $"{handover.To.Name} has the transcript, but the conversation changed hands here meanwhile"),
        ConfirmHolder or CountMiss or Requeue { IsHolderAbsent: true } when text.Holder is null => NoSuchParty,
        StopForwarding when text.State != InteractionState.Forwarded => NoSuchCall,
        _ => null,
    };

    private static Refusal? OfParty(Interaction call, string partyId, Actor by) =>
        call.Find(partyId) is { } party && (by.IsSupervisor || !party.IsCovert) ? null : NoSuchParty;

    private static Refusal? OfLine(Say say) => say is { Station: Station.Console, Text.Length: 0 or > LongestLine }
        ? new Refusal(400, $"A line must have from 1 to {LongestLine} characters")
        : null;

    // A caller who is not yet attended, or whose line has failed, cannot be held to the call.
    private static Refusal? OfBye(Interaction call, ReportBye bye) =>
        call.Find(bye.PartyId) is { Role: LegRole.Caller, IsInbound: true } && !bye.IsByFault && call.IsAttended
            ? new Refusal(403, "Only the call-taker can end an emergency call")
            : null;

    // The transcript, and the texter's address for replies, cannot be left out as they are from a call.
    private static Refusal? OfHandover(Destination psap) => psap switch
    {
        { Uri: not SipUri } => new(416, $"{psap.Name} has no SIP address to send texts to"),
        { IsAgency: false } => new(409, $"{psap.Name} is not a listed agency, so it may not be given a conversation"),
        _ => null,
    };
}
