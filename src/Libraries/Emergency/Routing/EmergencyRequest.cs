using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>An emergency request at a proxy, with what has been learnt about it.</summary>
/// <param name="Request">The copy that will be forwarded.</param>
public sealed record EmergencyRequest(SipRequest Request, ServiceUrn Service, CallerIdentity Caller, ConveyedLocation Location)
{
    /// <summary>Where the element's own records put the caller. It is used if the call's references give nothing.</summary>
    public Location.Place? Listed { get; init; }

    /// <summary>Why it is treated as an emergency, if it was not addressed to an emergency number or service.</summary>
    public string? PresumedSince { get; init; }
}
