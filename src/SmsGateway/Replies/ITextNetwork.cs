using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Replies;

/// <summary>The way back to texters on one network.</summary>
internal interface ITextNetwork
{
    string Name { get; }

    /// <summary>Hands a reply to the network, split as the network needs.</summary>
    Task<Handover> SendAsync(Reply reply, CancellationToken cancellation);
}

/// <summary>A text to a texter.</summary>
/// <param name="Receipt">What <see cref="Receipts"/> knows it by; null when nobody waits to hear of its fate.</param>
internal sealed record Reply(Texter To, string Text, string? Receipt = null);

/// <summary>Whether a network took a reply, as a SIP status and words that a call-taker can read.</summary>
internal sealed record Handover(int Status, string Reason)
{
    public static Handover Taken { get; } = new(200, "OK");

    public bool IsTaken => Status < 300;
}
