using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Replies;

/// <summary>Sends replies to texters on one network.</summary>
internal interface ITextNetwork
{
    string Name { get; }

    /// <summary>Hands a reply to the network, split as the network needs.</summary>
    Task<SendResult> SendAsync(Reply reply, CancellationToken cancellation);
}

/// <summary>A text to a texter.</summary>
/// <param name="Receipt">Its reference in <see cref="Receipts"/>; null if no delivery report is wanted.</param>
internal sealed record Reply(Texter To, string Text, string? Receipt = null);

/// <summary>Whether a network took a reply, as a SIP status and words that a call-taker can read.</summary>
internal sealed record SendResult(int Status, string Reason)
{
    public static SendResult Taken { get; } = new(200, "OK");

    public bool IsTaken => Status < 300;
}
