using Ng911.Emergency;
using Ng911.Location;

namespace Ng911.SmsGateway.Texts;

/// <summary>A whole message, as a network hands it over.</summary>
/// <param name="Text">Null when it brings only a location.</param>
internal sealed record IncomingText(Texter Texter, string? Text)
{
    /// <summary>The network's own id for the message, used to detect duplicates.</summary>
    public string? Reference { get; init; }

    /// <summary>Shown below the text, and not searched for a position: what else was sent, or a note of ours.</summary>
    public string? Remarks { get; init; }

    /// <summary>A location that travelled beside the text.</summary>
    public Place? Place { get; init; }

    public ServiceUrn Service { get; init; } = ServiceUrn.Sos;

    /// <summary>Parts of it never came, so a number in it may have lost its sign or some digits.</summary>
    public bool IsIncomplete { get; init; }
}
