namespace Ng911.Sip.Tests;

/// <summary>A user agent on the simulated network that keeps its sessions and how they ended.</summary>
internal sealed class Phone
{
    public Phone(SimulatedNetwork network, string at)
    {
        var stack = network.Stack(at);
        Agent = new UserAgent(stack);
        Host = new Recorder(stack, Handle) { OnAck = Agent.HandleAck };
    }

    public UserAgent Agent { get; }

    public Recorder Host { get; }

    public Action<IncomingSession> Invited { get; set; } = session => session.Answer();

    public List<Session> Sessions { get; } = [];

    public List<SessionEndCause> Ends { get; } = [];

    public OutgoingSession Call(string uri)
    {
        var invite = SipRequest.Create("INVITE", SipUri.Parse(uri), new NameAddress(SipUri.Parse("sip:phone@example.com")));
        return Keep(Host.Stack.Loop.InvokeAsync(() => Agent.Call(invite, OfferAnswerTests.Side(), [])).Result);
    }

    private Task Handle(ServerTransaction transaction)
    {
        if (transaction.Request.IsInDialog)
        {
            Agent.HandleInDialog(transaction);
        }
        else if (Agent.Take(transaction, OfferAnswerTests.Side()) is { } session)
        {
            Invited(Keep(session));
        }

        return Task.CompletedTask;
    }

    private T Keep<T>(T session)
        where T : Session
    {
        Sessions.Add(session);
        session.Ended += end => Ends.Add(end.Cause);
        return session;
    }
}
