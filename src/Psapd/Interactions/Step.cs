using Ng911.Psapd.Records;

namespace Ng911.Psapd.Interactions;

/// <summary>All that the rules know beyond the interaction and the command.</summary>
/// <param name="NewId">Gives at least eight random characters.</param>
internal sealed record RuleContext(string PsapName, string ElementId, CallerHangup CallerHangup, Func<string> NewId);

/// <summary>What came of a command: a refusal, or the events that it brought about.</summary>
/// <param name="Party">The party whom it added or changed, if it was about one.</param>
internal sealed record CommandResult(Refusal? Refusal, IReadOnlyList<InteractionEvent> Events, Party? Party = null);

/// <summary>One command being carried out: the interaction that it changes, and the events so far.</summary>
internal sealed class Step(Interaction interaction, RuleContext context, DateTimeOffset now)
{
    public Interaction Interaction => interaction;

    public CallRecord Record => interaction.Record;

    public RuleContext Context => context;

    public DateTimeOffset Now => now;

    public List<InteractionEvent> Events { get; } = [];

    /// <inheritdoc cref="CommandResult.Party"/>
    public Party? Party { get; set; }

    /// <summary>For a change that consoles must see and that raises no event of its own.</summary>
    public bool HasQuietChange { get; set; }

    public void Raise(InteractionEvent happened) => Events.Add(happened);

    /// <summary>Adds a line to the timeline.</summary>
    public CallEvent Note(string kind, string? party = null, string? text = null, LineAuthor author = default, string? id = null)
    {
        var line = new CallEvent(now, kind, party, text) { Id = id ?? context.NewId(), Author = author };
        Record.Timeline.Add(line);
        Raise(new LineAdded(line, Record.Timeline.Count - 1));
        return line;
    }

    public Destination DestinationOf(string account) => Destination.Of(account, context.ElementId);
}
