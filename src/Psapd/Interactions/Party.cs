using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

internal enum LegRole
{
    /// <summary>The one whom the call is for: the emergency caller, or whoever a call-taker rang.</summary>
    Caller,

    CallTaker,

    /// <summary>A responder or another PSAP, who keeps the call when the call-takers leave.</summary>
    Responder,

    /// <summary>An interpreter or another third party, who does not.</summary>
    Guest,

    /// <summary>A supervisor whom nobody hears.</summary>
    Listener,

    /// <summary>A supervisor whom only call-takers hear.</summary>
    Whisperer,
}

/// <summary>What a party's leg has last reported about its media.</summary>
/// <param name="Kinds">Of audio, text and video.</param>
internal sealed record PartyMedia(IReadOnlyList<string> Kinds)
{
    public static PartyMedia None { get; } = new([]);

    public static PartyMedia Text { get; } = new(["text"]);

    /// <summary>The party's own phone has put the call on hold.</summary>
    public bool IsHolding { get; init; }

    /// <summary>Media that should be coming is not.</summary>
    public bool IsSilent { get; init; }

    /// <summary>It once came and has stopped, so the party can no longer be counted on.</summary>
    public bool HasFailed { get; init; }

    /// <summary>Why what has been agreed can carry no voice; null if it can.</summary>
    public string? AudioFault { get; init; }
}

/// <summary>One person's place in an interaction.</summary>
internal sealed class Party
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required LegRole Role { get; set; }

    /// <summary>Set for one of our own people.</summary>
    public string? Account { get; init; }

    /// <summary>Our address for them, in conference events.</summary>
    public AbsoluteUri? Address { get; init; }

    /// <summary>How we invited them; null if they called us.</summary>
    public Destination? Destination { get; init; }

    /// <summary>Neither one of our people nor a listed agency, and so not told who the caller is.</summary>
    public bool IsOutsider { get; init; }

    /// <summary>In a transfer: the call-taker who leaves once this party answers.</summary>
    public string? Relieves { get; init; }

    /// <summary>How the attempt to reach them stands, as a SIP status: 180 is ringing, and 200 connected.</summary>
    public int Status { get; set; } = 100;

    public string Reason { get; set; } = "Trying";

    /// <summary>Whether their phone has sent any response.</summary>
    public bool HasResponded { get; set; }

    /// <summary>Whether their BYE said that the network ended the call, and not a person.</summary>
    public bool WasCutOff { get; set; }

    public bool HasLeft { get; set; }

    public bool IsMuted { get; set; }

    public PartyMedia Media { get; set; } = PartyMedia.None;

    /// <summary>It stays true after they have left.</summary>
    public bool IsConnected => Status == 200;

    public bool IsInbound => Destination is null;

    /// <summary>Whether they attend the caller, so that the call lives while they stay.</summary>
    public bool Serves => Role is LegRole.CallTaker or LegRole.Responder;

    /// <summary>Whether their presence is kept from the caller and from outside parties.</summary>
    public bool IsCovert => Role is LegRole.Listener or LegRole.Whisperer;

    /// <summary>Whether what another party says or types is meant for this one.</summary>
    public bool Hears(Party speaker) => speaker != this && speaker.Role switch
    {
        LegRole.Listener => false,
        LegRole.Whisperer => Account is not null && Role != LegRole.Caller,
        _ => true,
    };
}
