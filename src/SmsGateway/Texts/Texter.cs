using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.SmsGateway.Texts;

/// <summary>Someone who has texted, and how to reply to them.</summary>
internal sealed record Texter
{
    /// <summary>Unique. A telephone number is the same texter on every network.</summary>
    public required string Id { get; init; }

    /// <summary>The user part of the From that the PSAP sees.</summary>
    public required string Name { get; init; }

    /// <summary>The whole From, for a texter who has a SIP address of their own.</summary>
    public string? OwnUri { get; init; }

    /// <summary>The network that their latest text came by.</summary>
    public required string Network { get; init; }

    /// <summary>Where replies go, in that network's own terms.</summary>
    public required string Address { get; init; }

    /// <summary>What they sent their text to. Replies come from it, and so appear in the same thread.</summary>
    public required string Dialled { get; init; }

    /// <summary>An SMS sender. One without an address is a new texter each time, since they could be anyone.</summary>
    public static Texter OfNumber(string network, string sender, string dialled, NumberingPlan numbering)
    {
        var address = numbering.ToE164(sender) ?? sender;
        var name = address.Length > 0 ? address : $"unknown-{Tokens.New()}";
        return new Texter { Id = name, Name = name, Network = network, Address = address, Dialled = dialled };
    }
}
