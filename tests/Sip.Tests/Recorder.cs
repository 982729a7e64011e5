using System.Net;

namespace Ng911.Sip.Tests;

/// <summary>A transaction user that does what a test says, and keeps what it was given.</summary>
internal sealed class Recorder : ITransactionUser
{
    private readonly Func<ServerTransaction, Task> _handle;

    public Recorder(SipStack stack, Func<ServerTransaction, Task>? handle = null)
    {
        (Stack, _handle) = (stack, handle ?? (_ => Task.CompletedTask));
        stack.Start(this);
    }

    public SipStack Stack { get; }

    public IPEndPoint At => Stack.Listeners[0].EndPoint;

    public List<ServerTransaction> Requests { get; } = [];

    public List<SipRequest> Acks { get; } = [];

    public Action<SipRequest>? OnAck { get; set; }

    public Task HandleAsync(ServerTransaction transaction)
    {
        Requests.Add(transaction);
        return _handle(transaction);
    }

    public void HandleAck(SipRequest ack, SipEndPoint source)
    {
        Acks.Add(ack);
        OnAck?.Invoke(ack);
    }

    /// <summary>Sends a request, and returns the list that its responses will be added to.</summary>
    public List<SipResponse> Send(string method, string uri, Action<OutgoingRequest>? then = null, int bodyLength = 0)
    {
        List<SipResponse> responses = [];
        var request = SipRequest.Create(method, SipUri.Parse(uri), new NameAddress(SipUri.Parse("sip:us@example.com")));
        request.Body = new byte[bodyLength];
        Stack.Loop.Run(() =>
        {
            var outgoing = Stack.Send(request, responses.Add);
            then?.Invoke(outgoing);
        });
        return responses;
    }

    public static Func<ServerTransaction, Task> Answering(int status) => transaction =>
    {
        transaction.Respond(status);
        return Task.CompletedTask;
    };
}
