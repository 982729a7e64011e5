using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Tests;

/// <summary>
/// One interaction under the rules alone, with ids that count up and a clock that moves a second for each command.
/// </summary>
internal sealed class Model(Interaction interaction, CallerHangup hangup = CallerHangup.Accept)
{
    public static readonly Actor Ann = new("ann");
    public static readonly Actor Bob = new("bob");
    public static readonly Actor Sue = new("sue", IsSupervisor: true);
    public static readonly Destination Police = new("Police", SipUri.Parse("sip:police@example.org")) { IsAgency = true };

    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private int _ids;
    private int _commands;

    public Interaction It => interaction;

    public List<InteractionEvent> Events { get; } = [];

    /// <summary>An emergency call that has arrived, with its caller not yet answered.</summary>
    public static Model Call(CallerHangup hangup = CallerHangup.Accept)
    {
        var model = new Model(new Interaction { Record = RecordOf(CallKind.Emergency), Needs = new(["es"], ["fire"]) }, hangup);
        var caller = new Party
        {
            Id = "caller",
            Name = "+12025550101",
            Role = LegRole.Caller,
            Address = AbsoluteUri.Parse("tel:+12025550101"),
            Media = new(["audio", "text"]),
        };
        return model.Do(new Arrive(), new Join(caller));
    }

    /// <summary>A conversation with its first text.</summary>
    public static Model Text() => new Model(Interaction.ForText(RecordOf(CallKind.Text), "+12025550101"))
        .Do(new Arrive(), Line("in-1", "help"), new Attend());

    public static CallRecord RecordOf(CallKind kind) => new()
    {
        Id = "one",
        Kind = kind,
        Identifiers = new CallIdentifiers("urn:emergency:uid:callid:1:a.example", "urn:emergency:uid:incidentid:1:a.example"),
        ArrivedAt = Start,
        CallerKey = "+12025550101",
        CallerUri = AbsoluteUri.Parse("tel:+12025550101"),
        Routing = [new(SipUri.Parse("sip:psap@example.org"), RouteBasis.Default, "no mapping")],
        Trail = [new(new Place { Shape = new PointShape(new(43.1566, -77.6088)) }, FixSource.Call, Start)],
    };

    public static ReceiveLine Line(string id, string text) => new(id, LineAuthor.Caller, "+12025550101", text);

    public static Destination Colleague(string account) => Destination.Of(account, "psap.example");

    public string IdOf(string name) => It.Parties.Single(party => party.Name == name).Id;

    public CommandResult Send(Command command)
    {
        var context = new RuleContext("Monroe", "psap.example", hangup, () => $"{++_ids:d8}");
        var result = Interactions.Rules.Apply(interaction, command, context, Start.AddSeconds(++_commands));
        Events.AddRange(result.Events);
        return result;
    }

    /// <summary>Commands that must be taken.</summary>
    public Model Do(params Command[] commands)
    {
        Assert.All(commands, command => Assert.Null(Send(command).Refusal));
        return this;
    }

    public Model Connect(string name) => Do(new ReportProgress(IdOf(name), 200, "OK"));

    public Model Leave(string name, SessionEndCause cause = SessionEndCause.RemoteBye) => Do(new ReportLeft(IdOf(name), cause));

    /// <summary>Ann and the caller are talking.</summary>
    public Model Answered() => Do(new Offer("ann")).Connect("ann").Connect("+12025550101");

    /// <summary>As after a restart: nothing is carried over but the saved text.</summary>
    public Model Reloaded() =>
        new(InteractionJson.Load(InteractionJson.Save(interaction)), hangup) { _ids = _ids, _commands = _commands };
}
