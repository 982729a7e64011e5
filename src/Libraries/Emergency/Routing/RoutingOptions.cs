using System.Net.Security;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>How a gateway or an ESRP chooses the next hop.</summary>
/// <param name="ElementId">The domain name that this element puts in the identifiers that it makes.</param>
public sealed record RoutingOptions(string ElementId, SipUri DefaultRoute)
{
    public static readonly TimeSpan UsualLostTimeout = TimeSpan.FromSeconds(1);
    public static readonly TimeSpan UsualConversationTimeout = TimeSpan.FromMinutes(15);

    /// <summary>Tried in order. With none, every call takes the default route.</summary>
    public IReadOnlyList<Uri> Lost { get; init; } = [];

    public TimeSpan LostTimeout { get; init; } = UsualLostTimeout;

    public LocationSources Locating { get; init; } = new();

    /// <summary>Given to a call for which no location can be had.</summary>
    public Place? DefaultLocation { get; init; }

    /// <summary>For LoST servers with https URLs.</summary>
    public SslClientAuthenticationOptions? Tls { get; init; }

    public TimeSpan ConversationTimeout { get; init; } = UsualConversationTimeout;

    public NumberingPlan Numbering { get; init; } = NumberingPlan.UnitedStates;

    public IReadOnlyList<string> EmergencyNumbers { get; init; } = DialPlan.UsualNumbers;

    public IReadOnlyList<string> TestNumbers { get; init; } = [];
}

/// <summary>A configured service that routes by location, which <c>ng911 route</c> can ask without starting it.</summary>
public interface IRoutingElement
{
    RoutingOptions Routing { get; }

    IReadOnlyList<SipEndPoint> Sip { get; }
}
