namespace Ng911.Sip;

public sealed class SipResponse : SipMessage
{
    internal SipResponse(int status, string reason, HeaderList headers, ReadOnlyMemory<byte> body = default)
        : base(headers, body) => (Status, Reason) = (status, Syntax.OneLine(reason));

    public int Status { get; }

    public string Reason { get; }

    public bool IsFinal => Status >= 200;

    public bool IsSuccess => Status is >= 200 and < 300;

    /// <summary>The stack generated this response, for a timeout (408) or a transport failure (503). No peer sent it.</summary>
    public bool IsLocal { get; internal set; }

    private protected override string StartLine => $"SIP/2.0 {Status} {Reason}";

    /// <summary>Adds a header, for use in an expression.</summary>
    public SipResponse With(string name, string value)
    {
        Headers.Add(name, value);
        return this;
    }

    /// <summary>A copy to pass upstream. It takes the request's Vias, since a phone may have mangled those below ours.</summary>
    internal SipResponse WithViasOf(HeaderList request)
    {
        var headers = new HeaderList();
        headers.AddFrom(request, static field => field.Is("Via"));
        headers.AddFrom(Headers, static field => !field.Is("Via"));
        return new(Status, Reason, headers, Body) { IsLocal = IsLocal };
    }
}
